using DbpCluster.Emulation.Results;

namespace DbpCluster.Reporting.Traffic;

/// <summary>A curve as the log names it. Between points it has no receiver.</summary>
internal readonly record struct LoggedCurve(string? Receiver, string? Sweep)
{
    public static LoggedCurve Of(LinkInterval line) => new(line.Receiver, line.Sweep);

    public static LoggedCurve Of(CurveId curve) => new(curve.Receiver, curve.Sweep.IsEmpty ? null : $"{curve.Sweep}");

    public override string ToString() =>
        Receiver is null ? "(between points)" : Sweep is null ? Receiver : $"{Receiver} ({Sweep})";
}

/// <summary>What one direction of one link carried for one curve, or between points.</summary>
internal sealed class Flow(LoggedCurve curve, string link, LinkDirection direction)
{
    private const int MostUpperEnds = 4;

    private readonly List<string> _upperEnds = [];
    private (DateTimeOffset End, int? Replica) _last;
    private (double Megabits, double Seconds) _window;
    private double _peak;
    private double? _snrDb;

    public LoggedCurve Curve { get; } = curve;

    public string Link { get; } = link;

    public LinkDirection Direction { get; } = direction;

    /// <summary>The link's upper end, or all that it has had where a relay was lost.</summary>
    public string? To => _upperEnds.Count == 0 ? null : string.Join(" or ", _upperEnds);

    public double Seconds { get; private set; }

    public long Vectors { get; private set; }

    public long DegradedVectors { get; private set; }

    public long Messages { get; private set; }

    public long PayloadBytes { get; private set; }

    /// <summary>The payload and the vectors of all points before its latest one.</summary>
    public (long PayloadBytes, long Vectors) EarlierPoints { get; private set; }

    /// <summary>Null if no line has any, as in <c>local</c> mode.</summary>
    public long? WireBytes { get; private set; }

    /// <summary>The payload of the lines that have wire bytes: not all of it, if the run changed its mode.</summary>
    public long WiredPayloadBytes { get; private set; }

    /// <summary>Of wire bytes, or of payload where a line has none.</summary>
    public double Megabits { get; private set; }

    /// <summary>The highest rate over about a second, or 0 where the flow lasted less.</summary>
    public double PeakMbitPerSecond => Math.Max(_peak, WindowRate);

    private bool WindowIsFull => _window.Seconds >= LinkRates.ShortestSeconds;

    private double WindowRate => WindowIsFull ? _window.Megabits / _window.Seconds : 0;

    public void Add(LinkInterval line)
    {
        if ((line.SnrDb ?? line.PowerDbm) is var level && level != _snrDb)
        {
            (EarlierPoints, _snrDb) = ((PayloadBytes, Vectors), level);
        }

        // Spares share a name, and so does a node with the one that replaced it. Their interval passes only once.
        // Each replica has a link of its own, so rates are those of one.
        var seconds = (line.Time, line.Replica) == _last ? 0 : line.Seconds;
        if (seconds > 0 && WindowIsFull)
        {
            (_peak, _window) = (Math.Max(_peak, WindowRate), default);
        }

        var megabits = (line.WireBytes ?? line.PayloadBytes) * 8 / 1e6;
        _window = (_window.Megabits + megabits, _window.Seconds + seconds);
        Megabits += megabits;
        _last = (line.Time, line.Replica);
        if (line.To is { } to && _upperEnds.Count < MostUpperEnds && !_upperEnds.Contains(to))
        {
            _upperEnds.Add(to);
        }

        Seconds += seconds;
        Vectors += line.Vectors;
        DegradedVectors += line.DegradedVectors;
        Messages += line.Messages;
        PayloadBytes += line.PayloadBytes;
        if (line.WireBytes is { } wire)
        {
            WireBytes = (WireBytes ?? 0) + wire;
            WiredPayloadBytes += line.PayloadBytes;
        }
    }
}
