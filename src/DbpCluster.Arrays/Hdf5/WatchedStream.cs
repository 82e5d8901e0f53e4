using System.Runtime.CompilerServices;
using DbpCluster.Arrays.Storage;
using DbpCluster.Phy;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>The file as PureHDF sees it. Addresses that lead in a circle would overflow its stack or hold it for ever.</summary>
internal sealed class WatchedStream(FileStream file) : ReadOnlyStream
{
    // A sound file's index is read again for every chunk, so the allowance is generous. It is still linear in the file.
    private const int ReadsPerByte = 200;
    private const int FreeReads = 200_000;

    private long _readsLeft;

    public override bool CanSeek => true;

    public override long Length { get; } = file.Length;

    /// <summary>Runs a call into the library, which reports damage with exceptions of every type.</summary>
    public T Guard<T>(Func<T> call)
    {
        _readsLeft = FreeReads + (ReadsPerByte * Length);
        try
        {
            return call();
        }
        catch (Exception error) when (error is not (BadInputException or EndOfStreamException or InvalidDataException))
        {
            throw new InvalidDataException($"its HDF5 structure cannot be read ({error.GetBaseException().Message})", error);
        }
    }

    public override int Read(Span<byte> buffer) =>
        --_readsLeft >= 0 && RuntimeHelpers.TryEnsureSufficientExecutionStack()
            ? file.Read(buffer)
            : throw new InvalidDataException("its HDF5 structure leads in a circle");

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);
}
