using System.Collections.Concurrent;

namespace DbpCluster.Emulation.Formats;

/// <summary>A function's results for the arguments that it has had. All threads may use it at once.</summary>
/// <remarks>A plug-in's messages have the same few shapes in every batch. If they do not, it starts anew now and then.</remarks>
internal sealed class Memo<TKey, TValue>(Func<TKey, TValue> function)
    where TKey : notnull
{
    private const int MostKept = 1024;

    private readonly ConcurrentDictionary<TKey, TValue> _known = [];

    public TValue this[TKey key]
    {
        get
        {
            if (!_known.TryGetValue(key, out var value))
            {
                if (_known.Count >= MostKept)
                {
                    _known.Clear();
                }

                value = _known[key] = function(key);
            }

            return value;
        }
    }
}
