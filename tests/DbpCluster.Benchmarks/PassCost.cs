namespace DbpCluster.Benchmarks;

/// <summary>What a further pass costs beside the first, at an SNR at which every frame takes both.</summary>
internal static class PassCost
{
    private const int Turns = 5;

    public static string Measure()
    {
        var table = new Ceilings();
        (string Name, string Scenario, string Keys, double SnrDb, int Frames)[] cases =
        [
            ("mmse", "feedback", "mmse", 2.5, 150), ("ep", "feedback", "ep", 2.5, 100),
            ("gmp", "feedback", "gmp --set receivers.gmp.exchange=per-user", 2.5, 60),
            ("mmse gram", "feedback", "mmse --set receivers.mmse.exchange=gram", 1.75, 150),
            ("mmse in 8 clusters", "feedback", "mmse --set clusters=8", 3.5, 100),
            ("nr with mmse", "nr", "mmse", 12, 8),
            ("nr with mmse gram", "nr", "mmse --set receivers.mmse.exchange=gram", 8, 8),
        ];
        foreach (var (name, scenario, keys, snrDb, frames) in cases)
        {
            var ratios = Enumerable.Range(0, Turns).Select(_ =>
            {
                var (one, two) = (Run(scenario, keys, passes: 1, snrDb, frames), Run(scenario, keys, passes: 2, snrDb, frames));
                return ((two.Microseconds / one.Microseconds) - 1) / (two.Points[0].MeanPasses!.Value - 1);
            });
            table.Add($"{name}: the second pass over the first", ratios.Order().ElementAt(Turns / 2), 1);
        }

        var (few, many) = (Run("feedback", "mmse", 3, 2, frames: 700), Run("feedback", "mmse", 3, 2, frames: 7000));
        table.Add("memory with 3 passes, ten times the frames", many.PeakMegabytes / few.PeakMegabytes, 1.1);
        return $"Decoder feedback, on the scenarios feedback and nr\n{table}";
    }

    private static DbpRun Run(string scenario, string receiver, int passes, double snrDb, int frames) => new(
        1,
        $"run {scenario} --mode local --threads 1 --set receivers={receiver} --set receivers.*.passes={passes} "
        + DbpRun.PointsFrom(snrDb, points: 3, frames));
}
