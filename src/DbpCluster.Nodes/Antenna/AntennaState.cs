using DbpCluster.Emulation.Scenarios;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Antenna;

/// <summary>How an antenna node takes fusion's absence.</summary>
/// <param name="WaitSeconds">How long to wait. Null takes the scenario's, once that is known.</param>
/// <param name="ExitsWithFusion">Whether fusion was started first and is never restarted, so that its absence is its end.</param>
internal sealed record FusionTimeout(double? WaitSeconds = null, bool ExitsWithFusion = false);

/// <summary>What an antenna process keeps from one membership to the next: its workers, and its timeout.</summary>
/// <param name="fusion">Where fusion was said to be.</param>
/// <param name="settings">The process's settings.</param>
/// <param name="workers">Its worker threads.</param>
/// <param name="timeout">How long to wait for fusion.</param>
internal sealed class AntennaState(Endpoint fusion, RunSettings settings, Workers workers, FusionTimeout timeout)
{
    private const double SecondsBetweenReminders = 10;
    private const double SecondsMissingToBeGone = 3;

    private long _lastHeard = settings.Clock.GetTimestamp();
    private long? _missingSince;
    private double _scenarioWait = new Scenario().WaitSeconds;
    private int _reminders;

    public RunSettings Settings => settings;

    public Workers Workers => workers;

    public double WaitSeconds => timeout.WaitSeconds ?? _scenarioWait;

    public bool HasHeardFusion { get; private set; }

    public bool HasWaitedTooLong => settings.Clock.GetElapsedTime(_lastHeard).TotalSeconds > WaitSeconds;

    public void HeardFusion()
    {
        (_lastHeard, _missingSince) = (settings.Clock.GetTimestamp(), null);
        (HasHeardFusion, _reminders) = (true, 0);
    }

    /// <summary>Notes that fusion's name or port was not there. Returns whether that ends this node.</summary>
    public bool MissedFusion()
    {
        _missingSince ??= settings.Clock.GetTimestamp();
        return timeout.ExitsWithFusion
            && settings.Clock.GetElapsedTime(_missingSince.Value).TotalSeconds > SecondsMissingToBeGone;
    }

    public void Tick()
    {
        settings.Alive?.Invoke();
        var seconds = settings.Clock.GetElapsedTime(_lastHeard).TotalSeconds;
        if (seconds > (_reminders + 1) * SecondsBetweenReminders)
        {
            _reminders = (int)(seconds / SecondsBetweenReminders);
            settings.Log.Information(
                "Waiting for fusion at {Fusion:l}: {Seconds:0} s of {Limit:0} s.", $"{fusion}", seconds, WaitSeconds);
        }
    }

    public void WaitFor(double scenarioSeconds) => _scenarioWait = scenarioSeconds;
}
