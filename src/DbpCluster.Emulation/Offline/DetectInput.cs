using DbpCluster.Arrays;
using DbpCluster.Arrays.Axes;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using static DbpCluster.Emulation.Offline.NamedArray;
using Complex = System.Numerics.Complex;

namespace DbpCluster.Emulation.Offline;

/// <summary>Where H, y and N0 are, as the user gave it. Null is the documented name or order.</summary>
internal sealed record DetectSources(string Path, string? H, string? Y, string? Noise, string? Axes, string? YAxes);

/// <summary>A user's H, y and N0, checked against each other. Any thread may read them.</summary>
internal sealed class DetectInput
{
    public const string ChannelName = "H";
    public const string SamplesName = "y";
    public const string NoiseName = "noise_var";

    private static readonly string[] ChannelAxes = [Vector, Antenna, User];
    private static readonly string[] SampleAxes = [Vector, Antenna];

    private readonly NumericArray _h;
    private readonly NumericArray _y;
    private readonly AxisView _hAxes;
    private readonly AxisView _yAxes;
    private readonly Func<int, double> _noise;
    private readonly bool _hasOneNoise;

    public DetectInput(DetectSources sources)
    {
        using var arrays = new InputArrays(sources.Path);
        var h = arrays.Read(ChannelName, "--h", sources.H, isMain: true);
        var y = arrays.Read(SamplesName, "--y", sources.Y);
        (_hAxes, _yAxes) = ResolveAxes(h, y, sources);
        (_h, _y) = (_hAxes.ValuesOf(h.Array), _yAxes.ValuesOf(y.Array));
        (Vectors, Antennas, Users) = (_yAxes.Length(Vector), _hAxes.Length(Antenna), _hAxes.Length(User));
        (_noise, _hasOneNoise) = ReadNoise(arrays, sources.Noise);
        h.Array.RequireFinite(h.File.Path);
        y.Array.RequireFinite(y.File.Path);
        Doubts = [.. Doubt(h, _hAxes, "--axes", sources.Axes), .. Doubt(y, _yAxes, "--y-axes", sources.YAxes ?? sources.Axes)];
    }

    public int Vectors { get; }

    public int Antennas { get; }

    public int Users { get; }

    public bool HasOneChannel => _hAxes.Length(Vector) == 1;

    /// <summary>Whether one H and one N0 hold for all vectors.</summary>
    public bool IsSteady => HasOneChannel && _hasOneNoise;

    /// <summary>Sentences on arrays that may have been meant otherwise than they were read.</summary>
    public IReadOnlyList<string> Doubts { get; }

    /// <summary>Copies the matrices from that vector on, as [vector][antenna][user].</summary>
    public void CopyChannels(int firstVector, Span<Complex> destination)
    {
        var (ofVector, perAntenna, perUser) = (_hAxes.Offsets(Vector), _hAxes.Stride(Antenna), _hAxes.Stride(User));
        for (var row = 0; row < destination.Length / Users; row++)
        {
            var start = ofVector(firstVector + (row / Antennas)) + (row % Antennas * perAntenna);
            _h.CopyTo(start, perUser, destination.Slice(row * Users, Users));
        }
    }

    /// <summary>Copies the samples from that vector on, as [vector][antenna].</summary>
    public void CopySamples(int firstVector, Span<Complex> destination)
    {
        var (ofVector, perAntenna) = (_yAxes.Offsets(Vector), _yAxes.Stride(Antenna));
        for (var row = 0; row < destination.Length / Antennas; row++)
        {
            _y.CopyTo(ofVector(firstVector + row), perAntenna, destination.Slice(row * Antennas, Antennas));
        }
    }

    public double NoiseOf(int vector) => _noise(vector);

    private static AxisRule Rule(string option, string[] names, Func<AxisView, string?> misfit) =>
        NamedArray.Rule(option, names, misfit) with
        {
            OptionalRepeats = true,
            WhenNoneFits = $"H needs one matrix for each vector of y, or one for all. {option} may name {Vector} several times. ",
        };

    private static (AxisView H, AxisView Y) ResolveAxes(NamedArray h, NamedArray y, DetectSources sources)
    {
        var hOrder = Order(sources.Axes) is { } typed ? AxisOrder.Checked(typed, Rule("--axes", ChannelAxes, _ => null)) : null;
        var inherited = hOrder?.Where(axis => axis != User && !(axis == AxisView.Part && y.Array.IsComplex)).ToArray();
        var yOrder = Order(sources.YAxes) ?? (inherited?.Contains(Vector) == true ? inherited : null)
            ?? (inherited?.Contains(AxisView.Part) == true
                ? [.. inherited.SelectMany(axis => axis == Antenna ? SampleAxes : [axis])]
                : null);
        var stated = y.Axes(yOrder ?? SampleAxes, Rule("--y-axes", SampleAxes, _ => null));
        var (vectors, antennas) = (stated.Length(Vector), stated.Length(Antenna));

        // H is held against y in either order, so that a y that is merely transposed is reported as that. Only a user who
        // names all three axes can mean that MATLAB dropped the last, of one user.
        var isOneUser = hOrder is [_, _, User] && h.Array.IsFromMatlab && h.Array.Shape.SequenceEqual(y.Array.Shape);
        var hAxes = h.Axes(hOrder, Rule("--axes", ChannelAxes, view =>
            !Fits(view, vectors, antennas) && !Fits(view, antennas, vectors)
                ? $"it has {view}, but '{y.Array.Name}' is {y.Array.ShapeText}"
            : isOneUser && !view.Has(Vector) ? "it has no axis of vectors"
            : view.Length(Antenna) > SystemLimits.Antennas || view.Length(User) > SystemLimits.Users
                ? $"it has {view}, but the limits are {SystemLimits.Antennas} antennas and {SystemLimits.Users} users"
            : null));
        return (hAxes, y.Axes(yOrder, Rule("--y-axes", SampleAxes, view =>
            Fits(hAxes, view.Length(Vector), view.Length(Antenna)) ? null : $"it has {view}, but '{h.Array.Name}' has {hAxes}")));

        static bool Fits(AxisView h, int vectors, int antennas) =>
            h.Length(Antenna) == antennas && (h.Length(Vector) == 1 || h.Length(Vector) == vectors);
    }

    private static IEnumerable<string> Doubt(NamedArray array, AxisView axes, string option, string? given)
    {
        if (given is null && array.LongAxes.Distinct().Count() < array.LongAxes.Length)
        {
            yield return $"{array.Subject} has axes of equal length, and is read as {string.Join(',', axes.Order)}. "
                + $"{option} gives another order.";
        }

        if (!array.Array.IsComplex && !axes.Has(AxisView.Part))
        {
            yield return $"{array.Subject} is purely real. Two arrays that are its parts are named together, as in A,B, "
                + $"and {option} calls an axis of parts '{AxisView.Part}'.";
        }
    }

    private (Func<int, double> Of, bool IsOne) ReadNoise(InputArrays arrays, string? given)
    {
        const string Expected = "N0, the variance of a complex noise sample: a finite real number, not negative and not in dB";
        if (given?.TrimStart() is [(>= '0' and <= '9') or '-' or '+' or '.', ..] && !File.Exists(given))
        {
            return Quantities.Number(given) is >= 0 and var value
                ? (_ => value, true)
                : throw new BadInputException($"{DetectOptions.NoiseOption} is '{Wording.Excerpt(given)}', but must be {Expected}.");
        }

        var noise = arrays.Read(NoiseName, DetectOptions.NoiseOption, given);
        if (noise.LongAxes is not [] && !noise.LongAxes.SequenceEqual([Vectors]))
        {
            throw new BadInputException($"{noise.Subject} must hold one value, or one for each of the {Vectors} vectors.");
        }

        noise.RequireReal(value => value is >= 0 and <= double.MaxValue, Expected);
        var (array, isOne) = (noise.Array, noise.Array.Count == 1);
        return (vector => array.At(isOne ? 0 : vector).Real, isOne);
    }
}
