using System.CommandLine;
using System.CommandLine.Parsing;
using System.Reflection;
using DbpCluster.Arrays.Storage;
using DbpCluster.Cli.Commands;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

public class DesignTests
{
    private static readonly string[] Layers = ["Phy", "Arrays", "Emulation", "Nodes", "Reporting", "Studies"];

    public static TheoryData<string> Commands => [.. CommandRunner.Root().Subcommands.Select(command => command.Name)];

    [Theory]
    [InlineData("Phy", "MathNet")]
    [InlineData("Arrays", "CsvHelper Fastenshtein")]
    [InlineData("Emulation", "Phy Arrays MathNet YamlDotNet Fastenshtein")]
    [InlineData("Nodes", "Phy Arrays Emulation Akka Hyperion Google Serilog Fastenshtein")]
    [InlineData("Reporting", "Phy Arrays Emulation CsvHelper OxyPlot Prometheus UglyToad Serilog YamlDotNet Fastenshtein")]
    [InlineData("Studies", "Phy Arrays Emulation Nodes Reporting MathNet Serilog")]
    public void A_project_uses_only_those_above_it_and_its_own_libraries(string project, string allowed) => Assert.Subset(
        new HashSet<string>([.. allowed.Split(' '), "System", "Microsoft"]),
        Load(project).GetReferencedAssemblies().Select(name => name.Name!.Replace("DbpCluster.", "").Split('.')[0]).ToHashSet());

    [Fact]
    public void Nothing_is_public_but_what_the_manual_names()
    {
        var manual = File.ReadAllText(Repository.PathOf("docs", "library.md"));
        var types = Layers.Select(Load).Append(typeof(DbpCommand).Assembly)
            .SelectMany(assembly => assembly.GetExportedTypes()).ToList();
        var members = types.SelectMany(type => type.GetMembers(
            BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly))
            .Where(member => member is PropertyInfo or FieldInfo { IsStatic: true }
                or MethodInfo { IsSpecialName: false, IsVirtual: false });

        Assert.NotEmpty(types);
        Assert.All(types, type => Assert.Same(Load("Phy"), type.Assembly));
        Assert.All(types.Concat(members).Select(member => member.Name).Where(name => name != "<Clone>$"),
            name => Assert.Matches($@"\b{name}\b", manual));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_commands_example_is_a_valid_use_of_it_and_every_option_is_described(string name)
    {
        var root = CommandRunner.Root();
        var command = (DbpCommand)root.Subcommands.Single(command => command.Name == name);
        var example = root.Parse([.. CommandLineParser.SplitCommandLine(command.Example.Split(" > ")[0]).Skip(1)]);

        Assert.Empty(example.Errors);
        Assert.Same(command, example.CommandResult.Command);
        Assert.All(command.Options.Concat<Symbol>(command.Arguments).Where(symbol => !symbol.Hidden),
            symbol => Assert.NotEmpty(symbol.Description!));
    }

    [Fact]
    public async Task Help_ends_with_the_example() =>
        Assert.Matches(
            @"Example:\s+dbp report \S.*\s*$", (await Dbp.Run(Repository.Root, "report", "--help")).Succeeded().Output);

    private static Assembly Load(string project) => Assembly.Load($"DbpCluster.{project}");
}
