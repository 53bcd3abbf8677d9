# What all kernels share. Read model.pxd first: it has the instance, and the one test of whether a
# pattern is allowed. budget counts work and time; patterns is an editable set of patterns; knapsack
# finds the best pattern at given prices; needless drops spare pieces.
