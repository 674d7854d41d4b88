// A worker, since a browser lets the timers of a hidden tab run only once a minute, and leaves a worker's alone.
setInterval(() => postMessage(null), 1000);
