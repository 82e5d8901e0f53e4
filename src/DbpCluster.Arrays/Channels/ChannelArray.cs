using System.Numerics;
using DbpCluster.Arrays.Axes;

namespace DbpCluster.Arrays.Channels;

/// <summary>The channel matrices of a file, each summed over its paths. Any thread may read them.</summary>
/// <remarks>
/// A matrix has a column for each layer of each user. Where the array has no axis of layers, they lie side by side along its
/// users.
/// </remarks>
internal sealed class ChannelArray(NumericArray array, AxisView axes, int layers = 1)
{
    public const string Sample = "sample";
    public const string Antenna = "antenna";
    public const string User = "user";
    public const string Layer = "layer";
    public const string Subcarrier = "subcarrier";
    public const string Path = "path";

    private readonly NumericArray _values = axes.ValuesOf(array);
    private readonly Func<int, int> _sampleOffset = axes.Offsets(Sample);
    private readonly int _subcarrierStride = axes.Stride(Subcarrier);
    private readonly int _antennaStride = axes.Stride(Antenna);
    private readonly int _userStride = axes.Stride(User) * (axes.Has(Layer) ? 1 : layers);
    private readonly int _layerStride = axes.Stride(axes.Has(Layer) ? Layer : User);
    private readonly int _pathStride = axes.Stride(Path);
    private readonly int _paths = axes.Length(Path);
    private readonly int _storedSamples = axes.Length(Sample);
    private readonly int _storedUsers = UsersIn(axes, layers);

    /// <summary>The array that was read, whether named or found.</summary>
    public string Variable => _values.Name;

    /// <summary>The order of its axes, whether given or found.</summary>
    public IReadOnlyList<string> Axes => axes.Order;

    /// <summary>Whether the order was chosen from several that fit the shape.</summary>
    public bool HasOtherReadings { get; init; }

    /// <summary>The samples and the users that lack no value. Null where nothing is missing.</summary>
    public (int[] Samples, int[] Users)? Kept { get; init; }

    /// <summary>How many are not kept.</summary>
    public (int Samples, int Users) Skipped => (_storedSamples - Samples, _storedUsers - Users);

    /// <summary>Equal for two readings of one array that give the same matrices.</summary>
    public object Identity => (axes.Identity, Skipped, layers);

    /// <summary>Its matrices, counted as [sample][subcarrier].</summary>
    public int Matrices => Samples * Subcarriers;

    /// <summary>Those of each sample. It is 1 where the array has no such axis.</summary>
    public int Subcarriers { get; } = axes.Length(Subcarrier);

    public int Samples => Kept?.Samples.Length ?? _storedSamples;

    public int Antennas { get; } = axes.Length(Antenna);

    /// <summary>The users in the file, who may be more than the scenario's.</summary>
    public int Users => Kept?.Users.Length ?? _storedUsers;

    public int Layers => layers;

    public int Columns => Users * layers;

    public Complex this[int matrix, int antenna, int column]
    {
        get
        {
            var offset = Offset(matrix, antenna, column);
            var sum = _values.At(offset);
            for (var path = 1; path < _paths; path++)
            {
                sum += _values.At(offset + (path * _pathStride));
            }

            return sum;
        }
    }

    /// <summary>The users of so many layers that an array holds.</summary>
    public static int UsersIn(AxisView axes, int layers) => axes.Length(User) / (axes.Has(Layer) ? 1 : layers);

    /// <summary>Copies one column of a matrix, from that antenna on.</summary>
    public void CopyColumn(int matrix, int column, int firstAntenna, Span<Complex> destination)
    {
        if (_paths == 1)
        {
            _values.CopyTo(Offset(matrix, firstAntenna, column), _antennaStride, destination);
            return;
        }

        for (var i = 0; i < destination.Length; i++)
        {
            destination[i] = this[matrix, firstAntenna + i, column];
        }
    }

    /// <summary>Of several sample axes longer than 1, the place of the shortest. It may well hold paths.</summary>
    public int? LikeliestPathAxis => Axes.Index()
        .Where(axis => axis.Item == Sample && array.Shape.ElementAtOrDefault(axis.Index) > 1).ToList() is [_, _, ..] all
            ? all.MinBy(axis => array.Shape[axis.Index]).Index
            : null;

    /// <summary>The same array with the sample axis at that place taken for the paths.</summary>
    public ChannelArray WithPathsAt(int place) => new(array, axes.Renamed(place, Path), layers);

    private int Offset(int matrix, int antenna, int column)
    {
        var ((sample, subcarrier), (user, layer)) = (Math.DivRem(matrix, Subcarriers), Math.DivRem(column, layers));
        (sample, user) = Kept is var (samples, users) ? (samples[sample], users[user]) : (sample, user);
        return _sampleOffset(sample) + (subcarrier * _subcarrierStride) + (antenna * _antennaStride) + (user * _userStride)
            + (layer * _layerStride);
    }
}
