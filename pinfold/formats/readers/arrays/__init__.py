"""Binary files of arrays. No pickle is ever loaded.

numpy_files   .npy, .npz and SciPy's sparse .npz
matlab        .mat, by way of
matlab_child  a process of its own, which turns it into an .npz
choice        which array is the network, and whether it is a matrix or a table
"""
