"""The searches. Private: users reach them through `ddcos.minimize` and `ddcos.sweep`."""
