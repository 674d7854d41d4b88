from downtick.boot import spare_the_collector

spare_the_collector()
