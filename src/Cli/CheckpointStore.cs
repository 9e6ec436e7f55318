using System.Diagnostics;

namespace NativeSdp.Cli;

/// <summary>
/// Writes checkpoints to a file: at the first chance, and then at an interval, which by default keeps the writing to a
/// fiftieth of the time.
/// </summary>
internal sealed class CheckpointStore(string path, CheckpointOwner owner, double? interval, Terminal terminal)
    : ICheckpointStore
{
    private const double LeastDefaultInterval = 1, WorkForEachWriting = 50;
    private readonly Stopwatch _sinceLast = new();
    private double _wait;
    private bool _hasFailed;

    public bool IsDue => _sinceLast.Elapsed.TotalSeconds >= _wait;

    public static bool Exists(string path) => new FileInfo(path) is { Exists: true, Length: > 0 };

    /// <summary>A run that does not resume may replace only a checkpoint that has nothing left to lose.</summary>
    public static void CheckReplaceable(string path)
    {
        if (!Exists(path))
        {
            return;
        }

        using Stream stream = InputStream.Open(path);
        if (!CheckpointFile.IsFinished(stream, path))
        {
            throw new UsageException($"'{path}' holds an unfinished run. Add --resume to go on with it, or delete it.");
        }
    }

    public Checkpoint? Load()
    {
        if (!Exists(path))
        {
            terminal.Warn($"there is no checkpoint in '{path}' yet, so this run starts from the beginning.");
            return null;
        }

        using Stream stream = InputStream.Open(path);
        return CheckpointFile.Load(stream, path, owner);
    }

    /// <summary>A full disk costs the checkpoint, and not the run.</summary>
    public void Save(Checkpoint checkpoint)
    {
        _sinceLast.Restart();
        try
        {
            AtomicFile.Write(path, stream => CheckpointFile.Save(checkpoint, owner, stream), reusesDraft: true);
            _hasFailed = false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (!_hasFailed)
            {
                terminal.Warn($"the checkpoint could not be written, and the run goes on: {error.Message}");
            }

            _hasFailed = true;
        }

        _wait = interval ?? Math.Max(LeastDefaultInterval, WorkForEachWriting * _sinceLast.Elapsed.TotalSeconds);
        _sinceLast.Restart();
    }
}
