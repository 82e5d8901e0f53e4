using System.Diagnostics;
using System.Numerics;
using DbpCluster.Arrays.Files;
using DbpCluster.Testing;

namespace DbpCluster.Arrays.Tests;

public sealed class H5pyComparisonTests
{
    private const int Files = 100;

    [SkippableFact]
    public void Any_library_version_chunk_shape_maximum_shape_and_filter_reads_as_h5py_reads_it()
    {
        foreach (var python in Repository.Pythons("h5py"))
        {
            using var folder = new TempFolder();
            var script = Repository.PathOf("tests", "DbpCluster.Arrays.Tests", "write_random_hdf5.py");
            using var writer = Process.Start(
                new ProcessStartInfo(python, [script, folder.PathOf(""), $"{Files}"]) { RedirectStandardError = true })!;
            var errors = writer.StandardError.ReadToEnd();
            writer.WaitForExit();
            Assert.True(writer.ExitCode == 0, errors);
            for (var seed = 0; seed < Files; seed++)
            {
                AssertAlike(folder.PathOf($"{seed}.npz"), folder.PathOf($"{seed}.h5"), $"{python}, seed {seed}");
            }
        }
    }

    private static void AssertAlike(string expectedPath, string actualPath, string origin)
    {
        using ArrayFile expected = ArrayFile.Open(expectedPath), actual = ArrayFile.Open(actualPath);
        Assert.NotEmpty(expected.Arrays);
        Assert.Equal(expected.Arrays.Select(info => info.Name).Order(), actual.Arrays.Select(info => info.Name).Order());
        foreach (var info in expected.Arrays)
        {
            var (right, read) = (expected.Read(info.Name), actual.Read(info.Name));
            Assert.Equal(right.Shape, read.Shape);
            Assert.True(Values(right).SequenceEqual(Values(read)), $"{origin}: {info.Name} differs.");
        }
    }

    private static IEnumerable<Complex> Values(NumericArray array) => Enumerable.Range(0, array.Count).Select(array.At);
}
