using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Testing;

namespace DbpCluster.Reporting.Tests.Folders;

public sealed class OutputFolderTests : IDisposable
{
    private static readonly string[] Ours = ["plan.csv", "best.yaml"];
    private static readonly DateTime Noon = new(2030, 1, 2, 12, 0, 0);

    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    [Theory]
    [InlineData("paper", "20300102-120000-paper")]
    [InlineData("../../a b\n<c>", "20300102-120000-a-b-c")]
    [InlineData("..", "20300102-120000")]
    public void A_new_folder_is_named_safely_and_never_twice(string name, string expected)
    {
        OutputFolder.CreateUnder(_temp.Root, name, Noon, Ours).Dispose();
        OutputFolder.CreateUnder(_temp.Root, name, Noon, Ours).Dispose();
        Assert.Equal([expected, expected + "-2"], SampleRun.FilesIn(_temp.Root));
    }

    [Fact]
    public void Earlier_results_need_force_and_stay_until_they_are_replaced()
    {
        _temp.Write("best.yaml", "earlier");
        _temp.Write("notes.txt", "mine");
        var refusal = Assert.Throws<BadInputException>(() => OutputFolder.Take(new(_temp.Root), "", Ours));
        Assert.Contains("(best.yaml). Choose another --out, or overwrite them with --force", refusal.Message);
        Assert.Equal("earlier", File.ReadAllText(_temp.PathOf("best.yaml")));

        using var folder = OutputFolder.Take(new(_temp.Root, EarlierResults.Replace), "", Ours);
        Assert.Equal("earlier", File.ReadAllText(_temp.PathOf("best.yaml")));
        folder.Replace(("plan.csv", "later"), ("best.yaml", null));
        Assert.Equal(["notes.txt", "plan.csv"], SampleRun.FilesIn(_temp.Root).Except([".lock"]));
    }

    [Fact]
    public void No_file_is_replaced_unless_all_that_belong_to_it_can_be_written()
    {
        _temp.Write("plan.csv", "earlier");
        using var folder = OutputFolder.Take(new(_temp.Root, EarlierResults.Replace), "", Ours);
        Assert.Throws<IOException>(() => folder.Replace(("plan.csv", "later"), ("missing/best.yaml", "later")));
        Assert.Equal(["plan.csv"], SampleRun.FilesIn(_temp.Root).Except([".lock"]));
        Assert.Equal("earlier", File.ReadAllText(_temp.PathOf("plan.csv")));
    }

    [Theory]
    [InlineData("later", true)]
    [InlineData(null, true)]
    [InlineData("mine", false)]
    public void An_input_whose_name_a_result_takes_is_kept_under_another(string? result, bool isCopied)
    {
        List<string> news = [];
        var destination =
            new Destination(_temp.Root, EarlierResults.Replace) { Inputs = [_temp.Write("best.yaml", "mine")], Tell = news.Add };
        using var folder = OutputFolder.Take(destination, "", Ours);
        folder.Replace(("best.yaml", result));
        Assert.Equal("mine", File.ReadAllText(_temp.PathOf(isCopied ? "input-best.yaml" : "best.yaml")));
        Assert.Equal(isCopied ? 1 : 0, news.Count);
    }

    [Fact]
    public void A_folder_has_one_writer_at_a_time_even_with_force()
    {
        using (var first = OutputFolder.Take(new(_temp.Root), "", Ours))
        {
            first.Write("plan.csv", "first");
            Assert.True(FolderLock.IsHeld(_temp.Root));
            Assert.Contains("another dbp", Assert.Throws<BadInputException>(
                () => OutputFolder.Take(new(_temp.Root, EarlierResults.Replace), "", Ours)).Message);
            Assert.Equal("first", File.ReadAllText(_temp.PathOf("plan.csv")));
        }

        Assert.False(FolderLock.IsHeld(_temp.Root));
        Assert.Equal(["plan.csv"], SampleRun.FilesIn(_temp.Root));
    }

    [Fact]
    public void The_lock_file_of_a_killed_writer_locks_nothing_and_goes_with_the_next_writer()
    {
        _temp.Write(FolderLock.FileName, "");
        Assert.False(FolderLock.IsHeld(_temp.Root));
        OutputFolder.Take(new(_temp.Root), "", Ours).Dispose();
        Assert.Empty(SampleRun.FilesIn(_temp.Root));
    }

    [Theory]
    [InlineData("file")]
    [InlineData("file/below")]
    public void A_place_that_cannot_be_a_folder_is_bad_input(string place)
    {
        _temp.Write("file", "");
        var refusal = Assert.Throws<BadInputException>(
            () => OutputFolder.Take(new(_temp.PathOf(place), EarlierResults.Replace), "", Ours));
        Assert.Contains(_temp.PathOf(place), refusal.Message);
    }

    [Fact]
    public void Discarding_removes_only_the_folders_that_were_made()
    {
        var folder = OutputFolder.Take(new(_temp.PathOf("a", "b") + Path.DirectorySeparatorChar), "", Ours);
        folder.Write("plan.csv", "");
        folder.Discard();
        Assert.Empty(SampleRun.FilesIn(_temp.Root));
    }

    [Fact]
    public void Lines_that_do_not_fit_the_disk_are_taken_back_whole()
    {
        var disk = new SmallDisk(10);
        using var file = new LineFile("points.jsonl", disk);
        file.Append("first\n");
        Assert.Equal("points.jsonl cannot be written: No space left.", Assert.Throws<IOException>(() => file.Append("second\n")).Message);
        file.Append("3rd\n");
        Assert.Equal("first\n3rd\n"u8.ToArray(), disk.ToArray());
    }

    [Theory]
    [InlineData("", 9000)]
    [InlineData("whole\n", 0)]
    [InlineData("whole\n", 3)]
    [InlineData("whole\n", 9000)]
    public void A_torn_last_line_is_cut_off_before_appending(string whole, int torn)
    {
        var path = _temp.Write("lines", whole + new string('x', torn));
        using (var file = LineFile.Open(path))
        {
            file.Append("next\n");
        }

        Assert.Equal(whole + "next\n", File.ReadAllText(path));
    }
}

/// <summary>Writes what fits and then fails, as a full disk does.</summary>
internal sealed class SmallDisk(int room) : MemoryStream
{
    public override void Write(ReadOnlySpan<byte> buffer)
    {
        var fitting = (int)Math.Min(buffer.Length, room - Position);
        Write(buffer.ToArray(), 0, fitting);
        if (fitting < buffer.Length)
        {
            throw new IOException("No space left");
        }
    }
}
