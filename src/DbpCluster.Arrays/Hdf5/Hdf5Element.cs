using DbpCluster.Arrays.Storage;
using PureHDF;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>Where the real and any imaginary part lie in each element of a dataset.</summary>
internal sealed record Hdf5Element(int Bytes, Hdf5Element.Part Real, Hdf5Element.Part? Imaginary)
{
    private static readonly (string Real, string Imaginary)[] PartNames =
        [("r", "i"), ("re", "im"), ("real", "imag"), ("real", "imaginary")];

    public string Name => Imaginary is null ? Real.Type.Name : Real.Type.ComplexName;

    /// <summary>Null where the type is neither a number nor a compound of a real and an imaginary part.</summary>
    public static Hdf5Element? Of(IH5DataType type)
    {
        if (type.Class != H5DataTypeClass.Compound)
        {
            return Part.Of(type, 0, type.Size) is { } number ? new Hdf5Element(type.Size, number, null) : null;
        }

        return type.Compound.Members.Length != 2 ? null : PartNames
            .Select(names => (Member(names.Real), Member(names.Imaginary)) is ({ } real, { } imaginary)
                ? new Hdf5Element(type.Size, real, imaginary)
                : null)
            .FirstOrDefault(element => element is not null);

        Part? Member(string name) =>
            type.Compound.Members.Where(member => name.Equals(member.Name, StringComparison.OrdinalIgnoreCase))
                .Select(member => Part.Of(member.Type, member.Offset, type.Size)).FirstOrDefault();
    }

    public NumericArray ToArray(string name, long[] shape, Layout layout, byte[] elements) =>
        new(name, shape, layout, Real.In(elements, Bytes), Imaginary?.In(elements, Bytes));

    internal sealed record Part(NumberType Type, int Offset, bool BigEndian)
    {
        public static Part? Of(IH5DataType type, int offset, int elementBytes)
        {
            // h5py stores booleans as an enumeration.
            type = type.Class == H5DataTypeClass.Enumerated ? type.Enumeration.BaseType : type;
            var number = type.Class switch
            {
                H5DataTypeClass.FixedPoint => NumberType.Find(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size),
                H5DataTypeClass.FloatingPoint when IsIeee(type) => NumberType.Find('f', type.Size),
                _ => null,
            };
            return number is null || offset < 0 || (long)offset + number.Size > elementBytes
                ? null
                : new Part(number, offset, PureHdfInternals.IsBigEndian(type));
        }

        public Numbers In(byte[] elements, int elementBytes) => Type.Field(elements, Offset, elementBytes, BigEndian);

        private static bool IsIeee(IH5DataType type) =>
            (type.Size, PureHdfInternals.MantissaBits(type)) is (2, 10) or (4, 23) or (8, 52);
    }
}
