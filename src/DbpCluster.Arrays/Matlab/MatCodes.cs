namespace DbpCluster.Arrays.Matlab;

/// <summary>How the bytes of an element are stored, in MathWorks' "MAT-File Format" for versions 5 to 7.</summary>
internal enum MatStorage
{
    Int8 = 1,
    UInt8 = 2,
    Int16 = 3,
    UInt16 = 4,
    Int32 = 5,
    UInt32 = 6,
    Float32 = 7,
    Float64 = 9,
    Int64 = 12,
    UInt64 = 13,
    Matrix = 14,
    Compressed = 15,
    Utf8 = 16,
    Utf16 = 17,
    Utf32 = 18,
}

/// <summary>The class of a MATLAB array, which is the low byte of its flags.</summary>
internal enum MatClass
{
    Cell = 1,
    Struct = 2,
    Object = 3,
    Char = 4,
    Sparse = 5,
    Double = 6,
    Single = 7,
    Int8 = 8,
    UInt8 = 9,
    Int16 = 10,
    UInt16 = 11,
    Int32 = 12,
    UInt32 = 13,
    Int64 = 14,
    UInt64 = 15,
    Function = 16,
    Opaque = 17,
}

/// <summary>The fixed numbers of the format.</summary>
internal static class MatCodes
{
    public const int FileHeaderBytes = 128;
    public const int TagBytes = 8;
    public const int LogicalFlag = 0x200;
    public const int ComplexFlag = 0x800;

    /// <summary>Every element starts at a multiple of 8 bytes.</summary>
    public static long Padded(long bytes) => (bytes + 7) / 8 * 8;
}
