using System.Runtime.InteropServices;
using System.Text;

namespace DbpCluster.Reporting.Folders;

/// <summary>Keeps two processes from writing one folder. It ends with its process, and leaves no file behind.</summary>
/// <remarks>
/// On Unix it is <c>flock</c> on the folder itself, which .NET cannot open. A lock on one of the files would shut out
/// that file's readers. Windows has no such lock, but deletes a delete-on-close file even after a kill.
/// </remarks>
internal sealed class FolderLock : SafeHandle
{
    private const string WindowsFile = ".lock";
    private const int Shared = 1, Exclusive = 2, NoWait = 4, Unlock = 8;

    public FolderLock()
        : base(IntPtr.Zero, ownsHandle: true)
    {
    }

    public override bool IsInvalid => handle == IntPtr.Zero;

    /// <summary>Null where another writer has the folder.</summary>
    public static IDisposable? TryTake(string folder)
    {
        // Whoever asks IsHeld holds the lock for an instant.
        for (var attempt = 0; attempt < 5; attempt++, Thread.Sleep(20))
        {
            if ((OperatingSystem.IsWindows() ? TryOpenLockFile(folder) : (IDisposable?)TryLock(folder, Exclusive)) is { } taken)
            {
                return taken;
            }
        }

        return null;
    }

    public static bool IsHeld(string folder)
    {
        if (OperatingSystem.IsWindows())
        {
            return File.Exists(Path.Combine(folder, WindowsFile));
        }

        using var probe = TryLock(folder, Shared);
        return probe is null;
    }

    protected override bool ReleaseHandle()
    {
        // A child that is being started shares the descriptor, so closing alone might not release it.
        _ = Flock(DescriptorOf(handle), Unlock);
        return CloseFolder(handle) == 0;
    }

    private static FolderLock? TryLock(string folder, int kind)
    {
        var wouldBlock = OperatingSystem.IsLinux() ? 11 : 35;
        var opened = OpenFolder(Encoding.UTF8.GetBytes(folder + '\0'));

        // Any other error means a file system without such locks, which is written to unguarded.
        if (opened.IsInvalid || Flock(DescriptorOf(opened.handle), kind | NoWait) == 0 || Marshal.GetLastPInvokeError() != wouldBlock)
        {
            return opened;
        }

        opened.Dispose();
        return null;
    }

    private static FileStream? TryOpenLockFile(string folder)
    {
        var path = Path.Combine(folder, WindowsFile);
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    [DllImport("libc", EntryPoint = "opendir")]
    private static extern FolderLock OpenFolder(byte[] path);

    [DllImport("libc", EntryPoint = "dirfd")]
    private static extern int DescriptorOf(IntPtr folder);

    [DllImport("libc", EntryPoint = "closedir")]
    private static extern int CloseFolder(IntPtr folder);

    [DllImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static extern int Flock(int descriptor, int operation);
}
