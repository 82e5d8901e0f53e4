using System.Collections;
using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>A link in a group. Only a hard link may be opened.</summary>
internal sealed record Hdf5Link(string Name, string Description, Func<IH5Object>? Open = null);

/// <summary>What PureHDF knows of a file but does not publish, by reflection. The HDF5 tests cover each name used here.</summary>
/// <remarks>Its public way to list a group opens whatever file a link names, and it has none to learn a byte order.</remarks>
internal static class PureHdfInternals
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static ulong ClaimedLength(NativeFile file) => (ulong)Get(file, "Context", "Superblock", "EndOfFileAddress")!;

    public static bool HasExternalStorage(NativeDataset dataset) => Get(dataset, "InternalExternalFileList") is not null;

    public static bool IsFiltered(NativeDataset dataset) => Get(dataset, "InternalFilterPipeline") is not null;

    /// <summary>The name of a filter other than deflate, shuffle, Fletcher-32 and scale-offset, if the dataset has one.</summary>
    public static string? UnknownFilter(NativeDataset dataset) =>
        (IsFiltered(dataset) ? Items(Get(dataset, "InternalFilterPipeline", "FilterDescriptions")) : [])
            .Where(filter => Get(filter, "Identifier") is not ((ushort)1 or (ushort)2 or (ushort)3 or (ushort)6))
            .Select(filter => Wording.Excerpt($"filter {Get(filter, "Identifier")} {Get(filter, "Name")}".TrimEnd(' ', '\0')))
            .FirstOrDefault();

    public static ulong Address(NativeObject item) => (ulong)Get(item, "Reference", "Value")!;

    public static bool IsBigEndian(IH5DataType type) =>
        Get(type, "_dataType", "BitField", "ByteOrder")!.ToString() == "BigEndian";

    public static int MantissaBits(IH5DataType type) =>
        (byte)Get(Items(Get(type, "_dataType", "Properties")).First(), "MantissaSize")!;

    /// <summary>A group's links, with none of them resolved.</summary>
    public static IEnumerable<Hdf5Link> Links(NativeGroup group)
    {
        var messages = Items(Get(group, "Header", "HeaderMessages")).Select(message => Get(message, "Data")!)
            .ToLookup(message => message.GetType().Name);
        if (messages["SymbolTableMessage"].FirstOrDefault() is { } table)
        {
            return SymbolTableLinks(group, table);
        }

        var index = messages["LinkInfoMessage"].Single();
        var links = (bool)Call(Get(group, "Context", "Superblock")!, "IsUndefinedAddress", Get(index, "BTree2NameIndexAddress"))
            ? messages["LinkMessage"]
            : Items(Call(group, "EnumerateLinkMessagesFromLinkInfoMessage", index));
        return links.Select(link => (Name: (string)Get(link, "LinkName")!, Target: Get(link, "LinkInfo")!) switch
        {
            var (_, target) when target.GetType().Name == "HardLinkInfo" =>
                Hard(Call(group, "GetObjectReference", link, default(H5LinkAccess))),
            var (name, target) when target.GetType().Name == "SoftLinkInfo" => Soft(name, Get(target, "Value")!),
            var (name, _) => new Hdf5Link(name, "a link to another file (never followed)"),
        });
    }

    private static IEnumerable<Hdf5Link> SymbolTableLinks(NativeGroup group, object table)
    {
        var heap = Get(table, "LocalHeap")!;
        var keyReader = ((MethodInfo)Member(table, "GetBTree1")).GetParameters()[0].ParameterType;
        var tree = Call(table, "GetBTree1", ((MethodInfo)Member(group, "DecodeGroupKey")).CreateDelegate(keyReader, group));
        var entries = Items(Call(group, "EnumerateSymbolTableNodes", tree)).SelectMany(node => Items(Get(node, "GroupEntries")));
        return entries.Select(entry => Get(entry, "ScratchPad") is { } pad && pad.GetType().Name == "SymbolicLinkScratchPad"
            ? Soft(NameAt(Get(entry, "LinkNameOffset")), NameAt(Get(pad, "LinkValueOffset")))
            : Hard(Call(group, "GetObjectReferencesForSymbolTableEntry", heap, entry, default(H5LinkAccess))));

        string NameAt(object? offset) => (string)Call(heap, "GetObjectName", offset);
    }

    private static Hdf5Link Hard(object reference) => new(
        (string)Get(reference, "Name")!, "another name for a listed group", () => (IH5Object)Call(reference, "Dereference"));

    private static Hdf5Link Soft(string name, object target) => new(name, $"a link to '{Wording.Excerpt($"{target}")}'");

    private static IEnumerable<object> Items(object? list) => ((IEnumerable)list!).Cast<object>();

    private static object? Get(object owner, params string[] names) => names.Aggregate((object?)owner, (value, name) =>
        Member(value!, name) switch
        {
            FieldInfo field => field.GetValue(value),
            var property => ((PropertyInfo)property).GetValue(value, BindingFlags.DoNotWrapExceptions, null, null, null),
        });

    private static object Call(object owner, string name, params object?[] arguments) =>
        ((MethodInfo)Member(owner, name)).Invoke(owner, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;

    private static MemberInfo Member(object owner, string name)
    {
        for (var type = owner.GetType(); type is not null; type = type.BaseType)
        {
            if (type.GetMember(name, Declared) is [var member])
            {
                return member;
            }
        }

        throw new MissingMemberException(owner.GetType().Name, name);
    }
}
