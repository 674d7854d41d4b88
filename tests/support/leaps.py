import threading

LEAPING = threading.Lock()  # Held while the clock leaps, and while a server in this process stores a heartbeat.
