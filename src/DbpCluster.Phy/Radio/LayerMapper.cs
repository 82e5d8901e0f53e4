using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>Deals each user's symbols to its layers in turn: TS 38.211 6.3.1.3.</summary>
/// <remarks>
/// The encoder and the decoder see a frame as [symbol][user], which is [element][layer][user]. The channel sees it as
/// [element][stream], which is [element][user][layer].
/// </remarks>
internal readonly record struct LayerMapper(int Users, int Layers)
{
    /// <summary>Reorders a frame's values in place, from the codewords' order to the streams'.</summary>
    public void Map<T>(Span<T> values) => Transpose(values, Layers, Users, width: 1);

    /// <summary>The other way, where each symbol has so many values.</summary>
    public void Demap<T>(Span<T> values, int width = 1) => Transpose(values, Users, Layers, width);

    [MethodImpl(Lanes.Kernel)]
    private void Transpose<T>(Span<T> values, int rows, int columns, int width)
    {
        if (Layers == 1)
        {
            return;
        }

        var element = new T[rows * columns * width];
        for (var start = 0; start < values.Length; start += element.Length)
        {
            values.Slice(start, element.Length).CopyTo(element);
            for (int column = 0, at = start; column < columns; column++)
            {
                for (var row = 0; row < rows; row++)
                {
                    for (var part = 0; part < width; part++)
                    {
                        values[at++] = element[(((row * columns) + column) * width) + part];
                    }
                }
            }
        }
    }
}
