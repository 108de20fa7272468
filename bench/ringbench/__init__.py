"""The ringspan benchmark. Start it with `bench/run`."""
