import gc

gc.set_threshold(150_000, 20, 20)  # By default Python looks for garbage after every 700 new objects.
