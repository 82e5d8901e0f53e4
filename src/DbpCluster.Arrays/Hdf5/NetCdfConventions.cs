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
        return mayLackValues || (scale, offset) != (1, 0)
            ? stored.Decoded(value => value == fill || value == missing ? double.NaN : (value * scale) + offset, mayLackValues)
            : stored;
    }
}
