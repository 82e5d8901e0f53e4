namespace DbpCluster.Emulation.Points;

/// <summary>Working memory that threads borrow, by its size. The last one returned is the next one lent: it is still in the cache.</summary>
internal sealed class Pool<T>(Func<int, T> create)
{
    private readonly List<(int Size, T Item)> _idle = [];

    public T Rent(int size)
    {
        lock (_idle)
        {
            for (var i = _idle.Count - 1; i >= 0; i--)
            {
                if (_idle[i] is var (itemSize, item) && itemSize == size)
                {
                    _idle.RemoveAt(i);
                    return item;
                }
            }
        }

        return create(size);
    }

    public void Clear()
    {
        lock (_idle)
        {
            _idle.Clear();
        }
    }

    public void Return(int size, T item)
    {
        lock (_idle)
        {
            _idle.Add((size, item));
        }
    }
}
