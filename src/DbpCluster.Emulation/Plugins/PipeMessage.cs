using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using DbpCluster.Emulation.Formats;

namespace DbpCluster.Emulation.Plugins;

/// <summary>What a side is told when its batch begins.</summary>
/// <param name="Detector">Its name.</param>
/// <param name="Options">Those that have a value.</param>
/// <param name="Role">The cluster, or fusion's number.</param>
/// <param name="NoiseVar">N0.</param>
/// <param name="Shape">The blocks, the users, and the vectors of a block.</param>
/// <param name="Clusters">Their sizes. Only fusion gets any.</param>
internal sealed record BatchStart(string Detector, JsonObject Options, int Role, double NoiseVar, int[] Shape, int[] Clusters)
{
    /// <summary>The frame and the first vector. Only a trial is told them, and not for pilots.</summary>
    public long[]? Place { get; init; }
}

/// <summary>A file that a plug-in loads from its own folder.</summary>
/// <param name="Sha256">Its hash.</param>
/// <param name="Bytes">Null where Python cannot load it from memory, as with data. Then its hash is checked.</param>
internal sealed record PinnedFile(string Sha256, byte[]? Bytes);

/// <summary>A request to a plug-in's process, or its answer.</summary>
/// <remarks>
/// On the pipe it is 64-bit numbers (the length of a JSON head, the side, its seed, how many sides have ended, and those),
/// that head, and then each array of each message as raw single-precision values. Heads repeat, so each is parsed only once.
/// <c>dbpcluster/_wire.py</c> is the same in Python.
/// </remarks>
/// <param name="Kind">One of the constants here.</param>
internal sealed record PipeMessage(string Kind)
{
    /// <summary>Asks to load <see cref="Source"/> as if it lay at <see cref="Text"/>. The answer has the detectors.</summary>
    public const string Load = "load";

    /// <summary>Asks a side for one round. The answer has the message that it sends.</summary>
    public const string Round = "round";

    /// <summary>Answers with a side's last arrays: <c>mean</c> and <c>variance</c>, or <c>llr</c>, or <c>x</c>.</summary>
    public const string Result = "result";

    /// <summary>Answers with a <see cref="Text"/> that says what went wrong.</summary>
    public const string Error = "error";

    private const int LargestHead = 1 << 30;
    private const int MostEnded = 1 << 24;
    private const int LargestMessage = 1 << 30;
    private const int LongestRepeatedHead = 1000;

    // The key has a letter for each byte of the head.
    private static readonly Memo<string, PipeMessage> Parsed = new(head => Parse(Encoding.Latin1.GetBytes(head)));

    /// <summary>A process writes this first, so that whatever its start-up printed can be passed over.</summary>
    public static ReadOnlySpan<byte> Greeting => "\u0001dbp-plug-in\n"u8;

    public string? Text { get; init; }

    public byte[]? Source { get; init; }

    /// <summary>By name. The first process to load a plug-in answers with them, and all others are given them.</summary>
    public Dictionary<string, PinnedFile>? Imports { get; init; }

    public IReadOnlyList<DetectorRecord>? Detectors { get; init; }

    /// <summary>Names one side of one batch.</summary>
    [JsonIgnore]
    public long Side { get; init; }

    /// <summary>That of the side's random numbers.</summary>
    [JsonIgnore]
    public long Seed { get; init; }

    /// <summary>Sides that will get no further round.</summary>
    [JsonIgnore]
    public long[] Ended { get; init; } = [];

    /// <summary>In round 0. The first message then has the constellation, who is served, any prior, and the signals.</summary>
    public BatchStart? Begin { get; init; }

    /// <summary>The children whose messages are the last ones.</summary>
    public int[]? Below { get; init; }

    [JsonIgnore]
    public IReadOnlyList<BlockArray[]> Messages { get; init; } = [];

    public ArrayHead[][]? Heads { get; init; }

    /// <exception cref="IOException">The other end has gone.</exception>
    /// <exception cref="InvalidDataException">What came is no such message, or is too large.</exception>
    public static PipeMessage Read(Stream pipe)
    {
        Span<long> numbers = stackalloc long[4];
        pipe.ReadExactly(MemoryMarshal.AsBytes(numbers));
        var (head, ended) = numbers is [> 0 and <= LargestHead and var length, _, _, >= 0 and <= MostEnded and var count]
            ? (new byte[length], new long[count])
            : throw Garbled();
        pipe.ReadExactly(MemoryMarshal.AsBytes(ended.AsSpan()));
        pipe.ReadExactly(head);
        var frame = head.Length <= LongestRepeatedHead ? Parsed[Encoding.Latin1.GetString(head)] : Parse(head);
        var messages = Array.ConvertAll(frame.Heads ?? [], heads => Array.ConvertAll(Bounded(heads), one => new BlockArray(one)));
        foreach (var message in messages)
        {
            Array.ForEach(message, array => pipe.ReadExactly(MemoryMarshal.AsBytes(array.Values.AsSpan())));
        }

        return frame with { Side = numbers[1], Seed = numbers[2], Ended = ended, Messages = messages };
    }

    public void Write(Stream pipe)
    {
        var head = JsonSerializer.SerializeToUtf8Bytes(
            this with { Heads = Array.ConvertAll([.. Messages], message => Array.ConvertAll(message, array => array.Head)) },
            PipeJson.Default.PipeMessage);
        pipe.Write(MemoryMarshal.AsBytes<long>([head.Length, Side, Seed, Ended.Length, .. Ended]));
        pipe.Write(head);
        foreach (var message in Messages)
        {
            Array.ForEach(message, array => pipe.Write(MemoryMarshal.AsBytes(array.Values.AsSpan())));
        }

        pipe.Flush();
    }

    private static ArrayHead[] Bounded(ArrayHead[] heads) =>
        sizeof(float) * heads.Sum(head => head.Reals()) > LargestMessage && heads.MaxBy(head => head.Reals()) is { } largest
            ? throw new InvalidDataException(
                $"with the array '{Wording.Excerpt(largest.Name)}' of shape {largest.ShapeText()}, a message is larger than "
                + $"{Wording.Bytes(LargestMessage)}. Lower frame_symbols or channel.coherence.")
            : heads;

    private static PipeMessage Parse(byte[] head)
    {
        try
        {
            return JsonSerializer.Deserialize(head, PipeJson.Default.PipeMessage) ?? throw Garbled();
        }
        catch (JsonException)
        {
            throw Garbled();
        }
    }

    private static InvalidDataException Garbled() => new("something else has written to the pipe between it and dbp.");
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(PipeMessage))]
internal sealed partial class PipeJson : JsonSerializerContext;
