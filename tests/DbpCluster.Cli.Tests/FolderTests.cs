using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

public class FolderTests
{
    public static TheoryData<string> Projects =>
        [.. Directory.GetDirectories(Repository.PathOf("src"), "DbpCluster.*").Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folders_of_a_project_depend_on_each_other_in_a_cycle(string project)
    {
        var graph = new FolderGraph(Repository.PathOf("src", project));

        Assert.NotEmpty(graph.Folders);
        Assert.True(!graph.Cycles().Any(), string.Join('\n', graph.Cycles()));
    }

    [Fact]
    public void The_base_station_never_reaches_the_simulated_world()
    {
        var graph = new FolderGraph(Repository.PathOf("src", "DbpCluster.Phy"));
        IEnumerable<string> Under(params string[] names) => names.SelectMany(
            name => graph.Folders.Where(folder => folder.StartsWith($"{name}/", StringComparison.Ordinal)).Prepend(name));

        Assert.All(
            Under("Detection", "Precoding", "Exchanges", "FrontEnd", "Drops"),
            from => Assert.All(Under("Radio", "Channels", "Air", "Scoring", "Chain"), to => Assert.Null(graph.Chain(from, to))));
        Assert.NotNull(graph.Chain("Chain", "Radio"));
    }

    [Theory]
    [InlineData("int size = Root.Size;", "Root of Root.cs")]
    [InlineData("int size = 1.Doubled();", "Doubled of Root.cs")]
    [InlineData("string text = $\"{Root.Size}\";", "Root of Root.cs")]
    [InlineData("Upper.High high;", "High of Upper/High.cs")]
    [InlineData("string text = \"Root\"; // Root", null)]
    [InlineData("int size = other.Root;", null)]
    public void A_cycle_is_found_however_the_lowest_folder_names_a_higher_one(string member, string? use)
    {
        using var project = new TempFolder();
        Directory.CreateDirectory(project.PathOf("Upper"));
        Directory.CreateDirectory(project.PathOf("Lower"));
        project.Write(
            "Root.cs", "using P.Upper;\nnamespace P;\ninternal static class Root { High high; int Doubled(this int n); }");
        project.Write("Upper/High.cs", "using P.Lower;\nnamespace P.Upper;\ninternal sealed record High(Low Low);");
        project.Write("Lower/Low.cs", $"namespace P.Lower;\ninternal sealed class Low {{ {member} }}");

        var graph = new FolderGraph(project.Root);

        Assert.Equal("Root.cs uses High of Upper/High.cs. Upper/High.cs uses Low of Lower/Low.cs.", graph.Chain(".", "Lower"));
        Assert.Equal(use is null ? null : $"Lower/Low.cs uses {use}", graph.Chain("Lower", "Lower")?.Split(". ")[0]);
        Assert.Equal(use is not null, graph.Cycles().Any());
    }
}
