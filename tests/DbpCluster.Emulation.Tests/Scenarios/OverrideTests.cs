using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

public class OverrideTests
{
    [Theory]
    [InlineData("users: 4", "users: 8", "users=2", "Users = 8")]
    [InlineData("users: 4", "users: 4", "users=")]
    [InlineData("users: 4", "", "users=null")]
    [InlineData("users: 999", "users: 4", "users=4")]
    [InlineData("", "clusters: [80, 20, 20]\nsnr_db: [1, 2]", "clusters=80,20,20", "snr_db=[1,2]")]
    [InlineData("clusters: [80, 40]", "antennas: 8\nclusters: [4, 4]", "antennas=8", "clusters=[4,4]")]
    [InlineData("snr_db: {from: 0, to: 2}", "snr_db: [0, 2]", "snr_db.step=2")]
    [InlineData("", "name: 'a: [b] #c=d'", "name=a: [b] #c=d")]
    [InlineData("channel: rician", "channel: {model: rician, coherence: 1}", "channel.coherence=1")]
    [InlineData("channel: {model: correlated, rho: 0.9, coherence: 2}", "channel: {coherence: 2}", "channel.model=rayleigh")]
    [InlineData("", "receivers: [{name: gmp, iterations: 3}]", "receivers.gmp.iterations=3")]
    [InlineData("receivers: [mmse, ep]", "receivers: [mmse, {detector: ep, iterations: 3, damping: 1}]",
        "receivers.ep.iterations=3", "receivers.ep.damping=1")]
    [InlineData(
        "receivers: [gmp, {damping: 0.5}]", "receivers: [gmp, {damping: 0.5, rounds: 2}]", "receivers.gmp damping=0.5.rounds=2")]
    [InlineData(
        "receivers: [gmp]", "receivers: [zf, {detector: mrc, format: f16}]", "receivers=[zf, mrc]", "receivers.mrc.format=f16")]
    public void A_set_gives_the_scenario_that_editing_the_file_would(string text, string edited, params string[] sets) =>
        AssertSame(Parse(edited), Load(text, sets));

    [Theory]
    [InlineData("", "users", "KEY=VALUE")]
    [InlineData("", "=4", "KEY=VALUE")]
    [InlineData("", "user=4", "Did you mean 'users'?")]
    [InlineData("", "user=", "Did you mean 'users'?")]
    [InlineData("", "users=many", "a whole number")]
    [InlineData("", "users.count=4", "users is a set of keys")]
    [InlineData("", "channel.model.name=awgn", "too many dots")]
    [InlineData("", "channel.rho=0.5", "belongs to the model correlated")]
    [InlineData("", "snr_db=[1, 2", "not valid YAML")]
    [InlineData("", "receivers.gpm.iterations=3", "Did you mean 'gmp'?")]
    [InlineData("", "receivers.iterations=3", "The receivers are 'gmp'")]
    [InlineData("clusters: [80, 40]", "antennas=64", "add up to 120, but antennas is 64")]
    [InlineData("receivers: [zf]", "clusters=8", "cluster-0 has 15")]
    public void A_set_that_is_at_fault_is_named_and_not_the_file(string text, string set, string words)
    {
        var message = Refusal(() => Load(text, set));
        Assert.StartsWith($"--set {set}: ", message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void A_path_in_a_set_starts_from_the_current_folder() =>
        Assert.Equal(
            Path.GetFullPath("h.mat"), Load("channel: {model: file, path: other.mat}", "channel.path=h.mat").Files.Single());

    [Fact]
    public void A_number_of_frames_replaces_the_stop_rule() =>
        Assert.Equal(new StopRule(100, 7, 7), ScenarioReader.Load(null, ["stop.max_frames=3"], frames: 7).Stop);

    [Theory]
    [InlineData("antennas=1", 1, 16)]
    [InlineData("antennas=2", 2, 16)]
    [InlineData("channel.model=awgn", 3, 1)]
    public void The_default_scenario_s_clusters_and_users_follow_other_keys_as_their_defaults_do(
        string set, int clusters, int users)
    {
        var scenario = ScenarioReader.Load(null, [set]);
        Assert.Equal((clusters, users), (scenario.Clusters.Count, scenario.Users));
    }
}
