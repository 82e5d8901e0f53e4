namespace DbpCluster.Phy.Frames;

/// <summary>Something that follows from a frame's number, kept for the frames that were asked for last.</summary>
/// <param name="kept">How many frames it keeps.</param>
/// <param name="make">Is called once for a frame that is kept, however many threads ask for it.</param>
internal sealed class RecentFrames<T>(int kept, Func<long, T> make)
{
    private readonly OrderedDictionary<long, Lazy<T>> _recent = [];

    public T this[long frame]
    {
        get
        {
            Lazy<T> value;
            lock (_recent)
            {
                value = _recent.Remove(frame, out var known) ? known : Later(frame);
                _recent.Add(frame, value);
                if (_recent.Count > kept)
                {
                    _recent.RemoveAt(0);
                }
            }

            return value.Value;
        }
    }

    private Lazy<T> Later(long frame) => new(() => make(frame));
}
