using System.Text;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Testing;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

/// <summary>A refusal says where, what, and what would be right.</summary>
public class RefusalTests
{
    [Theory]
    [InlineData("users: 4\nantenas: 8", 2, "no key 'antenas'. Did you mean 'antennas'?")]
    [InlineData("channel:\n  model: rician\n  coherance: 4", 3, "Did you mean 'coherence'?")]
    [InlineData("receivers:\n  - detector: gmp\n    iteratons: 4", 3, "Did you mean 'iterations'?")]
    [InlineData("colour: red", 1, "The keys are name, antennas, users,")]
    [InlineData("coherence: 4", 1, "It belongs under channel")]
    [InlineData("detector: ep", 1, "It belongs to one of the receivers")]
    [InlineData("channel:\n  model: rician\n  users: 4", 3, "It belongs at the top")]
    [InlineData("\nmodulation: 32qam", 2, "one of qpsk, 16qam, 64qam, 256qam")]
    [InlineData("channel: raleigh", 1, "Did you mean 'rayleigh'?")]
    [InlineData("receivers: [mmes]", 1, "Did you mean 'mmse'?")]
    [InlineData("receivers: [{format: bfp3}]", 1, "one of f32, f16, bfp4,")]
    [InlineData("channel: {model: file, path: h.mat,\n axes: [antenna, usr]}", 2, "Did you mean 'user'?")]
    public void An_unknown_key_or_value_gets_the_nearest(string text, int line, string words) => AssertRefused(text, line, words);

    [Theory]
    [InlineData("antennas: 4097", "from 1 to 4096")]
    [InlineData("users: 257", "from 1 to 256")]
    [InlineData("users: 0", "from 1 to 256")]
    [InlineData("users: 2.5", "a whole number")]
    [InlineData("users: 1e-40", "a whole number")]
    [InlineData("users:", "users is empty")]
    [InlineData("users: [4]", "users is a list")]
    [InlineData("clusters: 1025", "from 1 to 1024")]
    [InlineData("clusters: []", "lists 0 sizes")]
    [InlineData("frame_symbols: 65537", "from 1 to 65536")]
    [InlineData("snr_db: 301", "from -100 to 300")]
    [InlineData("snr_db: [0, -101]", "from -100 to 300")]
    [InlineData("snr_db: [.nan]", "from -100 to 300")]
    [InlineData("snr_db: []", "has 0 points")]
    [InlineData("snr_db: [1, 2, 1]", "the point 1 twice")]
    [InlineData("snr_db: {from: 0, to: 100, step: 0.1}", "limit of 1000 points")]
    [InlineData("snr_db: {from: 0, to: 1, step: 0}", "never gets from 0 to 1")]
    [InlineData("snr_db: {from: 5, to: 1}", "must be below 0")]
    [InlineData("snr_db: {from: 5}", "needs both from and to")]
    [InlineData("channel: {coherence: 0}", "channel.coherence is '0'")]
    [InlineData("channel: {model: correlated, rho: 1.1}", "from 0 to 1")]
    [InlineData("receivers: []", "from 1 to 100")]
    [InlineData("receivers: [~]", "a detector's name or a set of keys")]
    [InlineData("receivers: [{iterations: 101}]", "from 1 to 100")]
    [InlineData("receivers: [{damping: 0}]", "above 0 and at most 1")]
    [InlineData("stop: 100", "must be a set of keys")]
    [InlineData("target_ber: 0", "above 0 and at most 0.5")]
    [InlineData("link: {rate: 25GB}", "a rate in bits per second")]
    [InlineData("link: {delay: 2}", "a time with its unit")]
    [InlineData("seed: -1", "a whole number from 0")]
    [InlineData("name: ' '", "text of 1 to 1000 characters")]
    public void A_value_out_of_range_gets_the_range(string text, string words) => AssertRefused($"# title\n{text}", 2, words);

    [Theory]
    [InlineData("antennas: 120\nclusters: [40, 40, 39]", 2, "clusters [40, 40, 39] add up to 119, but antennas is 120.")]
    [InlineData("antennas: 4\nclusters: 5", 2, "from 1 to 4 for 4 antennas")]
    [InlineData("receivers:\n  - mmse\n  - clusters: [60, 50]", 3, "add up to 110")]
    [InlineData("channel: awgn\nusers: 2", 2, "Set users to 1")]
    [InlineData("channel:\n  rho: 0.5", 2, "belongs to the model correlated")]
    [InlineData("channel:\n  model: file", 2, "needs channel.path")]
    [InlineData("modulation: qpsk\nframe_symbols: 6", 2, "the smallest that works is 7")]
    [InlineData("stop:\n  min_frames: 5\n  max_frames: 4", 2, "at most stop.max_frames")]
    [InlineData("receivers:\n  - detector: mmse\n    exchange: per-sn", 3,
        "Choose from per-user, samples, beams, whitened, gram, equalized, lsfd.")]
    [InlineData("receivers:\n  - detector: cg\n    exchange: samples", 3, "Choose from consensus.")]
    [InlineData("receivers:\n  - exchange: gram", 2, "Choose from per-sn, per-user, samples, beams, whitened, sequential.")]
    [InlineData("receivers:\n  - detector: lama\n    rounds: 2", 3, "Its options are iterations, damping.")]
    [InlineData("receivers:\n  - detector: zf\n    iterations: 2", 3, "It has no options.")]
    [InlineData("receivers:\n  - iterations: 3\n    rounds: 4", 3, "from 1 to iterations, which is 3")]
    [InlineData("receivers:\n  - exchange: samples\n    rounds: 2", 3, "Choose per-user or per-sn")]
    [InlineData("clusters: [90, 15, 15]\nreceivers:\n  - zf", 3, "(16) in each cluster, but cluster-1 has 15.")]
    [InlineData("antennas: 12\nreceivers:\n  - {detector: zf, exchange: gram}", 3, "all clusters together have 12")]
    [InlineData("receivers:\n  - mmse\n  - detector: MMSE", 3, "two receivers are named 'mmse'")]
    [InlineData("receivers:\n  - name: MMSE", 2, "Add detector: mmse")]
    public void Keys_that_do_not_go_together_get_the_valid_choices(string text, int line, string words) =>
        AssertRefused(text, line, words);

    [Theory]
    [InlineData("users: 4\nseed: 2\nUsers: 8", 3, "duplicate of the one on line 1")]
    [InlineData("channel:\n\tmodel: awgn", 2, "indented with a tab")]
    [InlineData("channel:\n\u00a0\u00a0model: awgn", 2, "a non-breaking space")]
    [InlineData("snr_db: 1,5", 1, "decimal comma")]
    [InlineData("target_ber: 0,001", 1, "a decimal point and no comma")]
    [InlineData("channel: {model: correlated, rho: 0,5}", 1, "decimal comma")]
    [InlineData("channel: {coherence:4}", 1, "Put a space after the colon")]
    [InlineData("users = 4", 1, "'key: value'")]
    [InlineData("users: 4\nsnr_db: [1, 2\nseed: 3", 2, "not valid YAML")]
    [InlineData("channel: {model: file, path: \"C:\\data\\h.mat\"}", 1, "single quotes")]
    [InlineData("users: 4\n---\nusers: 8", 3, "a second document")]
    [InlineData("name: !!python/object:os.system {}", 1, "must be text")]
    [InlineData("name: !include other.yaml", 1, "no tags")]
    [InlineData("receivers: &a [*a]", 1, "nested too deeply")]
    [InlineData("users: 4\nusers: 8", 2, "Duplicate key users. Keep one of the two.")]
    [InlineData("users: 4\nname: *mine", 2, "has no anchor")]
    [InlineData("a: &a [*a]\n*a : 1", 2, "a key must be a word")]
    public void A_file_that_has_two_readings_or_none_gets_the_cause(string text, int line, string words) =>
        AssertRefused(text, line, words);

    [Fact]
    public void Sizes_beyond_the_limits_are_refused()
    {
        Assert.Contains("lists 101", Refusal(() => Parse($"receivers: [{string.Join(", ", Enumerable.Repeat("gmp", 101))}]")));
        Assert.Contains("nested more than", Refusal(() => Parse("name: " + string.Concat(Enumerable.Repeat("[", 100_000)))));
        Assert.Contains("is larger than", Refusal(() => Load("#" + new string('x', 1 << 20))));
    }

    [Fact]
    public void An_alias_bomb_is_refused_without_being_expanded()
    {
        var levels = Enumerable.Range(1, 40)
            .Select(level => $"a{level}: &a{level} [{string.Join(", ", Enumerable.Repeat($"*a{level - 1}", 9))}]");
        var (bomb, before) = (string.Join('\n', levels.Prepend("a0: &a0 [x]")), GC.GetAllocatedBytesForCurrentThread());
        AssertRefused(bomb, 5, "with its aliases expanded");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Fact]
    public void A_name_that_is_neither_a_file_nor_built_in_gets_the_nearest()
    {
        Assert.Contains("Did you mean 'correlated'?", Refusal(() => ScenarioReader.Load("corelated", [])));
        Assert.Contains("nowhere.yaml: there is no such file", Refusal(() => ScenarioReader.Load("nowhere.yaml", [])));
    }

    [Theory]
    [InlineData(Everything)]
    [InlineData(
        "{\"channel\": {\"model\": \"file\", \"path\": \"h\\u00e9.mat\", \"axes\": [\"user\", \"antenna\"]},\n\"snr_db\": [1, 2e0]}")]
    [InlineData("receivers:\n  - &a\n    name: |\n      x\n  - <<: *a\n    name: 'y'\nlink: {rate: 1Gbit, delay: 1s}\n")]
    public void A_mutated_scenario_gives_a_clear_error_or_one_that_can_be_written_and_read_again(string original)
    {
        const int Mutations = 1500;
        string[] pieces = [.. "\n\t :-,.[]{}&*!|>'\"%@`#?\\09e\0\u001b\u0085\u2028\ufeff\ud800".Select(letter => $"{letter}"), "",
            "1e99", "\\U", "<<: ", "\n---\n", "~"];
        var refused = 0;
        for (var seed = 0; seed < Mutations; seed++)
        {
            var (random, text) = (new Random(seed), original);
            for (var changes = random.Next(1, 4); changes > 0; changes--)
            {
                var at = random.Next(text.Length - 2);
                text = text.Remove(at, random.Next(3)).Insert(at, pieces[random.Next(pieces.Length)]);
            }

            Scenario? read = null;
            if (Record.Exception(() => read = Parse(text)) is { } error)
            {
                Assert.True(error is BadInputException && error.Message.StartsWith("s.yaml", StringComparison.Ordinal),
                    $"Seed {seed}: {error}");
                Assert.DoesNotContain(error.Message, char.IsControl);
                refused++;
            }
            else
            {
                AssertSame(read!, Parse(ScenarioWriter.Write(read!)));
            }
        }

        Assert.InRange(refused, 1, Mutations - 1);
    }

    [Theory]
    [InlineData("channel: {model: file, path: \"C:\\tests\\new.mat\"}")]
    [InlineData("name: \"two\\nlines\"")]
    [InlineData("receivers: [{name: \"\\e[31mred\"}]")]
    [InlineData("sweep: {receivers: [[{name: \"a\\0\"}]]}")]
    public void A_name_or_a_path_with_a_control_character_is_refused(string text)
    {
        var message = Refusal(() => Load(text));
        Assert.Matches("s.yaml:1: .* holds a control character.* single quotes", message);
        Assert.DoesNotContain(message, char.IsControl);
    }

    [Theory]
    [InlineData("# Zürich\nname: Zürich")]
    [InlineData("# Zürich\nlink: {delay: 5 \u00b5s}")]
    public void A_value_in_a_legacy_encoding_is_refused_with_its_line_but_a_comment_is_not(string text)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder.PathOf("s.yaml"), text, Encoding.Latin1);
        Assert.Matches("s.yaml:2: .*save the file as UTF-8", Refusal(() => ScenarioReader.Load(folder.PathOf("s.yaml"), [])));
    }

    private static void AssertRefused(string text, int line, string words)
    {
        var message = Refusal(() => Parse(text));
        Assert.True(message.StartsWith($"s.yaml:{line}: ", StringComparison.Ordinal)
            && message.Contains(words, StringComparison.Ordinal), message);
    }
}
