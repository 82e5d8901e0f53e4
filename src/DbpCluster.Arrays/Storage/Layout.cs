namespace DbpCluster.Arrays.Storage;

/// <summary>How a source orders an array's values, and how its users count indices.</summary>
internal enum Layout
{
    /// <summary>The last index runs fastest, as in C.</summary>
    RowMajor,

    /// <summary>The first index runs fastest, as in Fortran.</summary>
    ColumnMajor,

    /// <summary>Column-major, counted from 1, with trailing axes of length 1 dropped down to two.</summary>
    Matlab,
}
