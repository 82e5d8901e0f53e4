using System.Numerics;

namespace DbpCluster.Arrays;

/// <summary>The channel matrices of a file, as saved. Any thread may read them.</summary>
internal sealed class ChannelArray(NumericArray array, AxisView axes)
{
    public const string Sample = "sample";
    public const string Antenna = "antenna";
    public const string User = "user";
    public const string Subcarrier = "subcarrier";

    private readonly NumericArray _values = array.Through(axes);
    private readonly Func<int, int> _sampleOffset = axes.Offsets(Sample);
    private readonly int _subcarrierStride = axes.Stride(Subcarrier);
    private readonly int _antennaStride = axes.Stride(Antenna);
    private readonly int _userStride = axes.Stride(User);

    /// <summary>The array that was read, whether named or found.</summary>
    public string Variable => _values.Name;

    /// <summary>The order of its axes, whether given or found.</summary>
    public IReadOnlyList<string> Axes => axes.Order;

    /// <summary>Whether the order was chosen from several that fit the shape.</summary>
    public bool HasOtherReadings { get; init; }

    /// <summary>Its matrices, counted as [sample][subcarrier].</summary>
    public int Matrices { get; } = axes.Length(Sample) * axes.Length(Subcarrier);

    /// <summary>Those of each sample. It is 1 where the array has no such axis.</summary>
    public int Subcarriers { get; } = axes.Length(Subcarrier);

    public int Samples => Matrices / Subcarriers;

    public int Antennas { get; } = axes.Length(Antenna);

    /// <summary>The users in the file, who may be more than the scenario's.</summary>
    public int Users { get; } = axes.Length(User);

    public Complex this[int matrix, int antenna, int user] => _values.At(Offset(matrix, antenna, user));

    /// <summary>Copies one user's entries of a matrix, from that antenna on.</summary>
    public void CopyColumn(int matrix, int user, int firstAntenna, Span<Complex> destination) =>
        _values.CopyTo(Offset(matrix, firstAntenna, user), _antennaStride, destination);

    private int Offset(int matrix, int antenna, int user) => _sampleOffset(matrix / Subcarriers)
        + (matrix % Subcarriers * _subcarrierStride) + (antenna * _antennaStride) + (user * _userStride);
}
