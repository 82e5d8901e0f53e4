using System.Text.Json;
using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tests.Folders;
using DbpCluster.Reporting.Traffic;
using DbpCluster.Testing;
using static DbpCluster.Reporting.Tests.Folders.SampleRun;

namespace DbpCluster.Reporting.Tests.Traffic;

public sealed class InterconnectLogTests : IDisposable
{
    private readonly TempFolder _temp = new();
    private readonly ManualClock _clock = new();

    private string Log => _temp.PathOf("log.jsonl");

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void A_line_has_exactly_the_documented_fields()
    {
        Write(log => log.Write([Line(768_000), new LinkInterval("spare", "b:1", LinkDirection.Peer, 0.5)]));
        string[] expected =
        [
            "@t=2030-01-02T12:00:00.0000000Z event=link link=cluster-0 node=10.0.0.2:4054 direction=up seconds=1 receiver=gmp "
            + "snr_db=-2 vectors=100 messages=4 payload_bytes=768000 wire_bytes=775680 mbit_per_s=6.20544",
            "@t=2030-01-02T12:00:00.0000000Z event=link link=spare node=b:1 direction=peer seconds=0.5 vectors=0 messages=0 payload_bytes=0 mbit_per_s=0",
        ];
        Assert.Equal(expected, File.ReadLines(Log).Select(line => string.Join(
            ' ', JsonElement.Parse(line).EnumerateObject().Where(field => field.Name != "@mt").Select(field => $"{field.Name}={field.Value}"))));
    }

    [Fact]
    public void Awkward_text_reads_back_as_it_was_and_stays_out_of_the_template()
    {
        var line = Line(100) with { Receiver = AwkwardName + new string('\u00e9', 200) };
        var lost = new NodeEvent(NodeChange.Lost, AwkwardName, "cluster-1", AwkwardName);
        Write(log => log.Write([line]));
        Write(log => log.Write(lost));
        Assert.Equal([line with { Time = _clock.GetUtcNow() }, lost with { Time = _clock.GetUtcNow() }], LogOf(Log));
        Assert.All(File.ReadLines(Log), text => Assert.DoesNotContain("script", JsonElement.Parse(text).GetProperty("@mt").GetString()));
    }

    [Fact]
    public void A_failure_to_write_is_not_swallowed()
    {
        using var log = new InterconnectLogWriter(new LineFile("log", new SmallDisk(10)), _clock);
        Assert.Throws<IOException>(() => log.Write([Line(1)]));
    }

    [Fact]
    public void A_log_that_grows_byte_by_byte_gives_each_entry_once()
    {
        Write(log => log.Write([Line(1), Line(2), Line(3)]));
        using var growing = new FileStream(_temp.PathOf("growing"), FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        using var log = new InterconnectLog(growing.Name);
        List<LogEntry> seen = [];
        foreach (var next in File.ReadAllBytes(Log))
        {
            growing.WriteByte(next);
            seen.AddRange(log.ReadNew());
        }

        Assert.Equal([1, 2, 3], seen.Cast<LinkInterval>().Select(entry => entry.PayloadBytes));
        Assert.Equal(0, log.DamagedLines);
    }

    [Theory]
    [InlineData("\r", 3, 0)]
    [InlineData("\r\n", 3, 0)]
    [InlineData(" ", 0, 1)]
    public void Any_line_end_parts_records_and_records_without_one_are_damage(string between, int entries, int damaged)
    {
        Write(log => log.Write([Line(1), Line(2), Line(3)]));
        File.WriteAllText(Log, File.ReadAllText(Log).Replace("\n", between) + "\r");
        using var log = new InterconnectLog(Log);
        Assert.Equal((entries, damaged), (log.ReadNew().Count(), (int)log.DamagedLines));
    }

    [Fact]
    public void A_log_longer_than_the_buffer_is_read_whole_and_its_damaged_lines_are_counted()
    {
        Write(log => log.Write([Line(7)]));
        var good = File.ReadAllText(Log);
        string[] damaged =
        [
            "{]}\n", "[1]\n", good[..40] + "\n", new string('x', 3_000_000) + "\n", good.Replace("\"up\"", "\"left\""),
            good.Replace("\"messages\":4", "\"messages\":-4"), good.Replace("\"seconds\":1", "\"seconds\":\"1\""),
        ];
        var newer = good.Replace("\"event\"", "\"more\":{\"link\":[1]},\"event\"").Replace("\n", "\r\n\r\n");
        File.WriteAllText(Log, string.Concat([.. Enumerable.Repeat(good, 5000), .. damaged, newer, good[..50]]));
        using var log = new InterconnectLog(Log);
        Assert.Equal(7 * 5001, log.ReadNew().Cast<LinkInterval>().Sum(entry => entry.PayloadBytes));
        Assert.Equal(damaged.Length, log.DamagedLines);
    }

    [Theory]
    [InlineData("\"messages\":4", "\"messages\":4.0", "messages")]
    [InlineData("2030-01-02T", "2030/01/02 ", "@t")]
    public void A_log_that_another_program_rewrote_is_refused_with_the_field_at_fault(string own, string other, string field)
    {
        Write(log => log.Write([Line(7)]));
        File.WriteAllText(Log, File.ReadAllText(Log).Replace(own, other));
        var refusal = Assert.Throws<Phy.BadInputException>(() => new TrafficSource(Log, default));
        Assert.Contains($"the field '{field}'", refusal.Message);
    }

    private void Write(Action<InterconnectLogWriter> write)
    {
        using var log = new InterconnectLogWriter(LineFile.Open(Log), _clock);
        write(log);
    }
}
