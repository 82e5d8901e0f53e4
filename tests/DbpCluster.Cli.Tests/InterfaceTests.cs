using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>A project's Interface.txt lists the types that other projects use. The rest of it is its own to change.</summary>
public class InterfaceTests
{
    private static readonly string[] Projects = ["Phy", "Arrays", "Emulation", "Nodes", "Reporting", "Studies"];

    public static TheoryData<string> Offering => [.. Projects];

    [Theory]
    [MemberData(nameof(Offering))]
    public void Other_projects_use_the_types_of_its_interface_and_no_others(string project)
    {
        var name = $"DbpCluster.{project}";
        var listed = File.ReadLines(Repository.PathOf("src", name, "Interface.txt")).Where(line => line is [not '#', ..])
            .Select(line => line.Split(':')).SelectMany(
                line => line[1].Split(' ', StringSplitOptions.RemoveEmptyEntries), (line, type) => $"{line[0]}: {type}");
        var used = Projects.Select(other => $"DbpCluster.{other}").Append("dbp").SelectMany(user => TypesUsed(user, name))
            .Distinct().ToList();

        Assert.NotEmpty(used);
        Assert.True(
            used.ToHashSet().SetEquals(listed),
            $"Used but not listed: {string.Join(", ", used.Except(listed))}\nListed but not used: {string.Join(", ", listed.Except(used))}");
    }

    private static List<string> TypesUsed(string user, string owner)
    {
        using var file = new PEReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"{user}.dll")));
        var metadata = file.GetMetadataReader();
        return
        [
            .. from type in metadata.TypeReferences.Select(metadata.GetTypeReference)
               where type.ResolutionScope.Kind == HandleKind.AssemblyReference
               where metadata.GetString(
                   metadata.GetAssemblyReference((AssemblyReferenceHandle)type.ResolutionScope).Name) == owner
               select $"{metadata.GetString(type.Namespace)["DbpCluster.".Length..]}: {metadata.GetString(type.Name).Split('`')[0]}",
        ];
    }
}
