using System.Text.Json.Nodes;
using DbpCluster.Testing;

namespace DbpCluster.Phy.Tests;

/// <summary>Every detector against the double-precision NumPy reference's answers.</summary>
public class ReferenceVectorTests
{
    private static readonly JsonNode?[] Systems =
    [
        .. new[] { "vectors.json", "topology-vectors.json" }
            .SelectMany(file => JsonNode.Parse(File.ReadAllText(Repository.PathOf("tests", "Reference", file)))!.AsArray()),
    ];

    public static TheoryData<int, int, string> Cases()
    {
        var cases = new TheoryData<int, int, string>();
        for (var system = 0; system < Systems.Length; system++)
        {
            foreach (var (index, expected) in Systems[system]!["expected"]!.AsArray().Index())
            {
                cases.Add(system, index, $"{Systems[system]!["modulation"]} {expected!["detector"]} {expected["options"]!.ToJsonString()}");
            }
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Beliefs_symbols_and_llrs_match_the_reference(int systemIndex, int index, string name)
    {
        var system = Systems[systemIndex]!;
        var expected = system["expected"]![index]!;
        var (vectors, antennas, users) = (system["H"]!.AsArray().Count, system["H"]![0]!.AsArray().Count, system["H"]![0]![0]!.AsArray().Count);
        var (h, y) = (new Complex[vectors, antennas, users], new Complex[vectors, antennas]);
        for (var v = 0; v < vectors; v++)
        {
            for (var n = 0; n < antennas; n++)
            {
                y[v, n] = Pair(system["y"]![v]![n]);
                for (var k = 0; k < users; k++)
                {
                    h[v, n, k] = Pair(system["H"]![v]![n]![k]);
                }
            }
        }

        // In the reference a rotation implies no other option.
        var options = expected["options"]!;
        var isRotated = (string?)options["transform"] == "svd";
        var detector = new Detector(
            (string)expected["detector"]!,
            Constellation.All.Single(c => c.Name == (string)system["modulation"]!).Modulation,
            [.. system["clusters"]!.AsArray().Select(size => (int)size!)],
            new DetectorOptions
            {
                Iterations = (int?)options["iterations"] ?? (isRotated ? 5 : null),
                Damping = (double?)options["damping"] ?? (isRotated ? 1 : null),
                Rounds = (int?)options["rounds"],
                Exchange = (string?)options["exchange"],
                Topology = Enum.Parse<TopologyKind>((string?)options["topology"] ?? "star", ignoreCase: true),
                FanIn = (int?)options["fan_in"],
                Transform = isRotated ? Transform.Svd : null,
            });
        var result = detector.Detect(h, y, (double)system["noise_var"]!);

        for (var v = 0; v < vectors; v++)
        {
            for (var k = 0; k < users; k++)
            {
                var variance = (double)expected["variance"]![v]![k]!;
                var meanError = (result.Mean[v, k] - Pair(expected["mean"]![v]![k])).Magnitude / Math.Sqrt(variance);
                Assert.True(meanError <= 1e-3, $"{name}: the mean is {meanError} standard deviations off");
                Assert.Equal(1, result.Variance[v, k] / variance, 1e-3);
                Assert.InRange((result.Symbols[v, k] - Pair(expected["symbols"]![v]![k])).Magnitude, 0, 1e-3);
                foreach (var (bit, llr) in expected["llr"]![v]![k]!.AsArray().Select(value => (double)value!).Index())
                {
                    Assert.Equal(llr, result.Llr[v, k, bit], 1e-3 * Math.Max(1, Math.Abs(llr)));
                    Assert.Equal(llr < 0 ? 1 : 0, result.Bits[v, k, bit]);
                }
            }
        }
    }

    private static Complex Pair(JsonNode? pair) => new((double)pair![0]!, (double)pair[1]!);
}
