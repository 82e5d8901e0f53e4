namespace DbpCluster.Testing;

/// <summary>A clock for one node. It moves only when one of its timers fires, and then by that timer's duration.</summary>
/// <remarks>So the time that the node measures is the same on an idle machine and on a busy one.</remarks>
internal sealed class TimerClock : TimeProvider
{
    private long _ticks;

    /// <summary>How many times faster than real time the next timers run.</summary>
    public double Speed { get; set; } = 1;

    public double Seconds => GetElapsedTime(0).TotalSeconds;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Interlocked.Read(ref _ticks);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var due = GetTimestamp() + dueTime.Ticks;
        return base.CreateTimer(Fire, state, dueTime / Speed, period);

        void Fire(object? argument)
        {
            Interlocked.Exchange(ref _ticks, Math.Max(GetTimestamp(), due));
            callback(argument);
        }
    }
}
