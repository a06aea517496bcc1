"""Extended-precision arithmetic. Private: users reach it through `ddcos.dd` and `ddcos.qd`."""
