using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using DbpCluster.Arrays.Files;
using DbpCluster.Testing;
using static DbpCluster.Arrays.Tests.Fixture;

namespace DbpCluster.Arrays.Tests;

public sealed class DamagedFileTests : IDisposable
{
    private const int Mutations = 400;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("version1.npy")]
    [InlineData("mixed.npz")]
    [InlineData("big_endian.mat")]
    [InlineData("version6.mat")]
    [InlineData("version7.3.mat")]
    [InlineData("newest.h5")]
    public void A_cut_file_is_refused_by_name(string name)
    {
        // A MAT-file that is cut between two variables is a whole file of fewer. These lengths are never multiples of 8.
        var bytes = File.ReadAllBytes(PathOf(name));
        for (var length = bytes.Length - 3; length > 20; length -= 8 * (1 + (bytes.Length / 400)))
        {
            var path = _folder.WriteBytes(name, bytes[..length]);
            Assert.StartsWith($"{path} is damaged or cut short: ", Refusal(() => ArrayFile.Open(path)));
        }
    }

    [Theory]
    [InlineData(100_000_000)]
    [InlineData(999_999_999_999_999_999)]
    public void A_NumPy_header_that_claims_more_than_the_file_holds_costs_no_memory(long count) =>
        AssertRefusedCheaply(_folder.WriteBytes("a.npy", [.. Header("<c16", count), 1, 2, 3]), "data", "but 3 bytes follow");

    [Theory]
    [InlineData("past_limit", "unpacks to 16 GB, but the limit for an array is 2 GB")]
    [InlineData("bomb", "a chunk unpacks past its size")]
    public void An_HDF5_dataset_that_is_not_what_it_claims_costs_no_memory(string name, string expected) =>
        AssertRefusedCheaply(PathOf("claims.h5"), name, expected);

    [Theory]
    [InlineData(200_000_000, "it ends before its data does")]
    [InlineData(260_000_000, "unpacks to 2.08 GB, but the limit for an array is 2 GB")]
    public void A_compressed_MATLAB_variable_costs_only_the_memory_of_what_arrives(int count, string expected)
    {
        int[] header = [14, (8 * count) + 48, 6, 8, 6, 0, 5, 8, count, 1, 0x10001, 'H', 9, 8 * count];
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.NoCompression, leaveOpen: true))
        {
            zlib.Write([.. MemoryMarshal.AsBytes<int>(header), .. new byte[2_100_000]]);
        }

        var start = File.ReadAllBytes(PathOf("version7.mat"))[..128];
        byte[] bytes = [.. start, .. MemoryMarshal.AsBytes<int>([15, (int)packed.Length]), .. packed.ToArray()];
        AssertRefusedCheaply(_folder.WriteBytes("a.mat", bytes), "H", expected);
    }

    [Theory]
    [InlineData(200_000_000, "it ends before its data does")]
    [InlineData(260_000_000, "unpacks to 2.08 GB, but the limit for an array is 2 GB")]
    public void An_archive_member_costs_only_the_memory_of_what_arrives(int count, string expected)
    {
        var (header, values) = (Header("<f8", count), new byte[2_100_000]);
        new Random(1).NextBytes(values);
        using var zip = new MemoryStream();
        using (var archive = new ZipArchive(zip, ZipArchiveMode.Create, leaveOpen: true))
        {
            using var member = archive.CreateEntry("H.npy").Open();
            member.Write([.. header, .. values]);
        }

        // The unpacked size stands 24 bytes into the member's record in the list of contents.
        var bytes = zip.ToArray();
        MemoryMarshal.Write(bytes.AsSpan(bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), header.Length + (8 * count));
        AssertRefusedCheaply(_folder.WriteBytes("a.npz", bytes), "H", expected);
    }

    [Fact]
    public void An_HDF5_dataset_that_was_never_written_is_sound_and_costs_no_memory()
    {
        using var file = Open("claims.h5");
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(0, file.Read("unwritten")[999, 999, 99]);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8_000_000);
    }

    [Theory]
    [InlineData("OHDR")]
    [InlineData("FAHD")]
    [InlineData("FADB")]
    public void A_changed_bit_in_a_newer_HDF5_structure_fails_its_checksum(string signature)
    {
        var bytes = File.ReadAllBytes(PathOf("forms/room_to_grow.h5"));
        bytes[bytes.AsSpan().LastIndexOf(Encoding.ASCII.GetBytes(signature)) + 14] ^= 1;
        AssertRefusedCheaply(_folder.WriteBytes("a.h5", bytes), "H", "does not match its checksum");
    }

    [Fact]
    public void An_HDF5_header_that_continues_in_itself_is_refused()
    {
        // The root's header is at 96 and its first message at 112. Type 16 says where, and for how long, the messages go on.
        var bytes = File.ReadAllBytes(PathOf("claims.h5"));
        MemoryMarshal.AsBytes<long>([16 | (16 << 16), 112, 24]).CopyTo(bytes.AsSpan(112));
        Assert.Contains("leads in a circle", Refusal(() => ArrayFile.Open(_folder.WriteBytes("a.h5", bytes))));
    }

    [Fact]
    public void An_HDF5_shape_past_its_own_maximum_does_not_read_the_bytes_of_a_neighbour()
    {
        var bytes = File.ReadAllBytes(PathOf("links_oldest.h5"));
        bytes[bytes.AsSpan().IndexOf(MemoryMarshal.AsBytes<long>([2, 3, 4, 2, 3, 4]))] = 3;
        AssertRefusedCheaply(_folder.WriteBytes("a.h5", bytes), "H", "the header of 'H' claims 576 bytes");
    }

    [Fact]
    public void A_changed_value_in_an_archive_fails_its_checksum()
    {
        var bytes = File.ReadAllBytes(_folder.Counting("a.npz", 100));
        bytes[bytes.Length / 2] ^= 1;
        AssertRefusedCheaply(_folder.WriteBytes("a.npz", bytes), "H", "'H' does not match its checksum");
    }

    [Fact]
    public void A_compressed_MATLAB_variable_is_held_to_its_checksum()
    {
        var bytes = File.ReadAllBytes(PathOf("big_endian.mat"));
        bytes[^1] ^= 1;
        AssertRefusedCheaply(_folder.WriteBytes("a.mat", bytes), "H", "does not unpack");
    }

    [Theory]
    [InlineData("version1.npy")]
    [InlineData("mixed.npz")]
    [InlineData("version6.mat")]
    [InlineData("version7.mat")]
    [InlineData("version7.3.mat")]
    [InlineData("links_newest.h5")]
    [InlineData("links_oldest.h5")]
    [InlineData("oldest.h5")]
    [InlineData("containers7.3.mat")]
    [InlineData("octave_text.mat")]
    [InlineData("octave_hdf5.mat")]
    [InlineData("octave_version6.mat")]
    [InlineData("forms/structured.npy")]
    [InlineData("forms/lzf.h5")]
    public void A_mutated_file_gives_a_result_or_a_clear_error(string name) =>
        AssertMutationsAreHandled(File.ReadAllBytes(PathOf(name)), [0, 1, 2, 8, 14, 127, 128, 255, .. "9,(c"u8]);

    [Theory]
    [InlineData("Title\n,0,1\n0,(1.5+2j),\"-1e-3-1j\"\n1,3,4j # last\n")]
    [InlineData("sep=;\na;b\n1,5;2\n3;4\n")]
    [InlineData("1 + 2i  3 - 4i\n5 6\n")]
    public void A_mutated_table_gives_a_result_or_a_clear_error(string text) =>
        AssertMutationsAreHandled(Encoding.UTF8.GetBytes(text), [0, 27, 255, .. "\",;\n\t #0-+ij().e1a"u8]);

    private static void AssertRefusedCheaply(string path, string name, string expected)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var message = Refusal(() =>
        {
            using var file = ArrayFile.Open(path);
            return file.Read(name);
        });
        Assert.Contains(expected, message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8_000_000);
    }

    private void AssertMutationsAreHandled(byte[] original, byte[] replacements)
    {
        var refused = 0;
        for (var seed = 0; seed < Mutations; seed++)
        {
            var (random, bytes) = (new Random(seed), original.ToArray());
            for (var changes = random.Next(1, 4); changes > 0; changes--)
            {
                bytes[random.Next(bytes.Length)] = replacements[random.Next(replacements.Length)];
            }

            var path = _folder.WriteBytes("mutant", bytes);
            if (Record.Exception(() => ReadEverything(path)) is { } error)
            {
                Assert.True(error is BadFileException, $"Seed {seed}: {error}");
                Assert.StartsWith(path, error.Message);
                Assert.DoesNotContain(error.Message, letter => char.IsControl(letter) && letter != '\n');
                refused++;
            }
        }

        Assert.InRange(refused, 1, Mutations - 1);
    }

    private static void ReadEverything(string path)
    {
        using var file = ArrayFile.Open(path);
        foreach (var info in file.ArraysAndElements)
        {
            if (info.IsNumeric)
            {
                file.Read(info.Name).RequireFinite(path);
            }
            else if (info.ElementType == "text")
            {
                file.ReadText(info.Name);
            }
        }
    }
}
