using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Testing;

namespace DbpCluster.Emulation.Tests.Scenarios;

internal static class ScenarioText
{
    /// <summary>Every key but those of other channel models, none at its default.</summary>
    public const string Everything = """
        name: all keys
        antennas: 64
        users: 4
        clusters: [40, 24]
        modulation: 64qam
        code: none
        decoding: hard
        frame_symbols: 100
        snr_db: {from: 0, to: 0.3, step: 0.1}
        channel:
          model: correlated
          rho: 0.7
          coherence: 8
          power_spread_db: 3
        csi: pilots
        receivers:
          - {name: ours, exchange: per-user, format: bfp9, iterations: 8, damping: 0.5, transform: svd, rounds: 2}
          - {detector: admm, penalty: 2, clusters: 4}
        stop: {block_errors: 5, min_frames: 2, max_frames: 3}
        target_ber: 1e-5
        link: {rate: 200Mbit, delay: 2ms}
        on_loss: degrade
        wait_seconds: 7.5
        symbol_rate: 1e6
        seed: 9007199254740993

        """;

    public static Scenario Parse(string text) => ScenarioReader.Parse(text, "s.yaml");

    /// <summary>Reads the text as a command does, from a file and with each <c>--set</c>.</summary>
    public static Scenario Load(string text, params string[] sets)
    {
        using var folder = new TempFolder();
        return ScenarioReader.Load(folder.Write("s.yaml", text), sets);
    }

    public static string Refusal(Func<object> read)
    {
        var error = Assert.ThrowsAny<ArgumentException>(read);
        Assert.True(error.IsBadInput(), $"{error}");
        return error.Message;
    }

    public static void AssertSame(Scenario expected, Scenario actual)
    {
        var text = ScenarioWriter.Write(expected);
        Assert.Contains($"\nusers: {expected.Users}\n", text);
        Assert.Equal(text, ScenarioWriter.Write(actual));
    }
}
