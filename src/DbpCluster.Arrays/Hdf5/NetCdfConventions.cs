using DbpCluster.Arrays.Hdf5.Datasets;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>The attributes by which netCDF packs numbers and marks missing ones: the CF conventions, 2.5.1 and 8.1.</summary>
internal static class NetCdfConventions
{
    /// <summary>The values that the stored ones stand for, with NaN for those that are missing.</summary>
    public static NumericArray Apply(Dataset dataset, NumericArray stored)
    {
        var attributes = dataset.Attributes;
        var (scale, offset) = (attributes.TakeNumber("scale_factor") ?? 1, attributes.TakeNumber("add_offset") ?? 0);

        // Without _FillValue, netCDF fills with a number of its own, which in a byte may be data too. In plain HDF5 only a NaN
        // cannot be meant as data.
        var isNetCdf = attributes.Has("_Netcdf4Coordinates") && dataset.Type.Size > 1;
        var fill = attributes.TakeNumber("_FillValue") ?? (isNetCdf || dataset.Fill is double.NaN ? dataset.Fill : null);
        var missing = attributes.TakeNumber("missing_value");
        var mayLackValues = (fill ?? missing) is not null;

        // The classic format has no unsigned types, and a missing_value is often written in double precision.
        var type = dataset.Type.Element?.Real.Type;
        var isUnsigned = type?.Kind == 'i' && attributes.TakeText("_Unsigned")?.ToUpperInvariant() == "TRUE";
        var wrap = isUnsigned ? Math.Pow(2, 8 * type!.Size) : 0;
        missing = type is { Kind: 'f', Size: sizeof(float) } ? (float?)missing : missing;
        return mayLackValues || (scale, offset, wrap) != (1, 0, 0) ? stored.Decoded(Decode, mayLackValues) : stored;

        double Decode(double value) =>
            value == fill || value == missing ? double.NaN : ((value < 0 ? value + wrap : value) * scale) + offset;
    }
}
