// Loops over libqd's quad-double, in its default configuration, for ctypes.
#include <qd/qd_real.h>

#define LOOP(name, expression)                                                       \
    extern "C" void qd_##name(long n, const qd_real *x, const qd_real *y, qd_real *out) { \
        for (long i = 0; i < n; i++) out[i] = expression;                            \
    }

LOOP(add, x[i] + y[i])
LOOP(multiply, x[i] * y[i])
LOOP(divide, x[i] / y[i])
LOOP(sqrt, sqrt(x[i]))
LOOP(exp, exp(x[i]))
LOOP(log, log(x[i]))
LOOP(sin, sin(x[i]))
