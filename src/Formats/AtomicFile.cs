namespace NativeSdp.Formats;

/// <summary>Replaces a file in one step, so that a failure leaves the old one whole.</summary>
internal static class AtomicFile
{
    private static readonly HashSet<string> s_drafts = [];

    /// <param name="path">The file.</param>
    /// <param name="write">Writes all of it.</param>
    /// <param name="reusesDraft">For a file that is written until the process is killed: drafts do not pile up.</param>
    public static void Write(string path, Action<Stream> write, bool reusesDraft = false)
    {
        if (OpenIfStream(path) is { } device)
        {
            using (device)
            {
                write(device);
            }

            return;
        }

        string target = Target(path), draft = DraftBeside(target, reusesDraft ? Path.GetFileName(target) : null);
        lock (s_drafts)
        {
            s_drafts.Add(draft);
        }

        try
        {
            File.Delete(draft);
            using (FileStream stream = CreateDraft(draft, target))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
            lock (s_drafts)
            {
                s_drafts.Remove(draft);
            }
        }
    }

    /// <summary>For a process that is about to end: removes what is half written.</summary>
    public static void DeleteDrafts()
    {
        lock (s_drafts)
        {
            s_drafts.ToList().ForEach(File.Delete);
        }
    }

    /// <summary>Throws now what <see cref="Write"/> would throw after a long solve.</summary>
    public static void CheckWritable(string path)
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new IOException($"Cannot write '{path}': it is not the name of a file.");
        }

        if (MayBeStream(path))
        {
            return;
        }

        string draft = DraftBeside(Target(path));
        try
        {
            File.Create(draft, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error is DirectoryNotFoundException ? "does not exist" : "cannot be written to";
            throw new IOException($"Cannot write '{path}': its folder {cause}.", error);
        }
    }

    /// <summary>The file that a path leads to, so that a symbolic link is written through and not replaced.</summary>
    public static string Target(string path)
    {
        var file = new FileInfo(path);
        return (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
    }

    private static string DraftBeside(string target, string? name = null) =>
        Path.Combine(Path.GetDirectoryName(target)!, $".nsdp-{name ?? Path.GetRandomFileName()}");

    private static FileStream CreateDraft(string draft, string target)
    {
        var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write);
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
        }

        return stream;
    }

    private static bool IsDevice(string path) =>
        Path.GetFullPath(path) is var full && (Path.GetDirectoryName(full) is "/dev" or "/dev/fd" or "/proc/self/fd");

    // .NET does not tell a pipe from an empty file until it is open.
    private static bool MayBeStream(string path) => IsDevice(path) || new FileInfo(path) is { Exists: true, Length: 0 };

    /// <summary>A device or a pipe is written to, never replaced.</summary>
    private static FileStream? OpenIfStream(string path)
    {
        if (!MayBeStream(path))
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
        if (IsDevice(path) || !stream.CanSeek)
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }
}
