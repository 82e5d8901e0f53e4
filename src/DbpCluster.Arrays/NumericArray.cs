using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays;

/// <summary>A real or complex array, in the precision and memory order of its file. Any thread may read it.</summary>
internal sealed class NumericArray
{
    private readonly Layout _layout;
    private readonly Numbers _real;
    private readonly Numbers? _imaginary;
    private readonly int[] _shape;
    private readonly int[] _strides;

    public NumericArray(string name, IEnumerable<long> shape, Layout layout, Numbers real, Numbers? imaginary)
    {
        (Name, _layout, _real, _imaginary) = (Wording.Printable(name), layout, real, imaginary);
        _shape = [.. shape.Select(length => (int)length)];
        _strides = new int[_shape.Length];
        Count = 1;
        for (var i = 0; i < _shape.Length; i++)
        {
            var axis = layout == Layout.RowMajor ? _shape.Length - 1 - i : i;
            _strides[axis] = Count;
            Count *= _shape[axis];
        }
    }

    public string Name { get; }

    /// <summary>In the index order of the program that saved the array.</summary>
    public IReadOnlyList<int> Shape => _shape;

    /// <summary>How far the offset of <see cref="At"/> moves with each index.</summary>
    public IReadOnlyList<int> Strides => _strides;

    public int Count { get; }

    public bool IsComplex => _imaginary is not null;

    /// <summary>Whether its file declares a fill value. A NaN then stands for a value that is missing.</summary>
    public bool MayLackValues { get; private init; }

    public bool IsFromMatlab => _layout == Layout.Matlab;

    /// <summary>Such as "32 x 2048", or "scalar".</summary>
    public string ShapeText => Wording.Shape(_shape);

    /// <summary>The mean of |x|², found by a pass over the values. NaN for an empty array.</summary>
    public double MeanPower
    {
        get
        {
            // Dividing before squaring keeps the sum finite whenever the mean is.
            var (scale, sum) = (1 / Math.Sqrt(Count), 0.0);
            for (var offset = 0; offset < Count; offset++)
            {
                var value = At(offset);
                var (re, im) = (value.Real * scale, value.Imaginary * scale);
                sum += (re * re) + (im * im);
            }

            return Count == 0 ? double.NaN : sum;
        }
    }

    /// <summary>The value at these indices, counted from 0.</summary>
    public Complex this[params ReadOnlySpan<int> indices]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(indices.Length, _shape.Length);
            var offset = 0;
            for (var axis = 0; axis < indices.Length; axis++)
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)indices[axis], (uint)_shape[axis]);
                offset += indices[axis] * _strides[axis];
            }

            return At(offset);
        }
    }

    /// <summary>The value at a storage offset: the sum of each index times its stride.</summary>
    public Complex At(int offset) => new(_real[offset], _imaginary is null ? 0 : _imaginary[offset]);

    /// <summary>Copies the values at offsets that lie a stride apart, such as a row or a column.</summary>
    public void CopyTo(int offset, int stride, Span<Complex> destination)
    {
        var parts = MemoryMarshal.Cast<Complex, double>(destination);
        _real.CopyToEveryOther(offset, stride, parts);
        if (_imaginary is not null)
        {
            _imaginary.CopyToEveryOther(offset, stride, parts[Math.Min(1, parts.Length)..]);
            return;
        }

        for (var i = 1; i < parts.Length; i += 2)
        {
            parts[i] = 0;
        }
    }

    /// <summary>The element as its source would write it: <c>H[1, 0]</c>, or MATLAB's <c>H(2,1)</c>.</summary>
    public string ElementName(int offset)
    {
        var indices = _shape.Select((length, axis) => offset / _strides[axis] % length);
        return IsFromMatlab ? $"{Name}({string.Join(",", indices.Select(index => index + 1))})"
            : _shape.Length == 0 ? Name
            : $"{Name}[{string.Join(", ", indices)}]";
    }

    /// <summary>Refuses the first NaN or infinity, by its index. Missing values pass if the caller can skip them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RequireFinite(string path, bool skipsMissing = false)
    {
        const int Block = 512;
        Span<Complex> values = stackalloc Complex[Block];
        for (var offset = 0; offset < Count; offset++)
        {
            if (offset % Block == 0)
            {
                CopyTo(offset, stride: 1, values[..Math.Min(Block, Count - offset)]);
            }

            var value = values[offset % Block];
            if (!Complex.IsFinite(value) && (Complex.IsInfinity(value) || !(skipsMissing && MayLackValues)))
            {
                var what = Complex.IsInfinity(value) ? "infinite" : MayLackValues ? "missing: it holds the fill value" : "NaN";
                throw new BadFileException($"{path}: {ElementName(offset)} is {what}. Every value must be a finite number.");
            }
        }
    }

    /// <summary>This real array as a complex one, with each imaginary part so far behind its real part in storage.</summary>
    public NumericArray WithImaginaryAt(int distance) =>
        new(Name, _shape.Select(length => (long)length), _layout, _real, _real.Rearranged(at => at + distance))
        {
            MayLackValues = MayLackValues,
        };

    /// <summary>With each stored real number replaced by the one that it stands for.</summary>
    public NumericArray Decoded(Func<double, double> decode, bool mayLackValues) => new(
        Name, _shape.Select(length => (long)length), _layout, Numbers.Of(at => decode(_real[at])),
        _imaginary is null ? null : Numbers.Of(at => decode(_imaginary[at])))
    { MayLackValues = mayLackValues };

    /// <summary>This real array and another of its shape, as the parts of a complex one.</summary>
    public NumericArray WithImaginary(string name, NumericArray imaginary)
    {
        var part = _strides.SequenceEqual(imaginary._strides) ? imaginary._real : imaginary._real.Rearranged(OffsetInImaginary);
        return new NumericArray(name, _shape.Select(length => (long)length), _layout, _real, part)
        {
            MayLackValues = MayLackValues || imaginary.MayLackValues,
        };

        int OffsetInImaginary(int offset)
        {
            var other = 0;
            for (var axis = 0; axis < _shape.Length; axis++)
            {
                other += offset / _strides[axis] % _shape[axis] * imaginary._strides[axis];
            }

            return other;
        }
    }
}
