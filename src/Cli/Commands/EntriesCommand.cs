using System.CommandLine;

namespace NativeSdp.Cli;

/// <summary>A command that reads some entries of a matrix, which processes can share, and can be resumed.</summary>
internal abstract class EntriesCommand : SolvingCommand
{
    private readonly Argument<string> _file;
    private readonly Option<bool> _resume = new("--resume") { Description = "Go on from the checkpoint." };
    private readonly NumberFlag _interval = new(
        "--checkpoint-interval", "The least time between checkpoints.", "a number that is not negative", x => x >= 0)
    { HelpName = "SECONDS" };

    protected EntriesCommand(string name, string description, string input, string whatOutWrites, Terminal terminal)
        : base(name, description, whatOutWrites, terminal)
    {
        Arguments.Add(_file = InputArgument(input));
        AddAll(Layout, Distributed, CheckpointFlag, _resume, _interval);
    }

    public Option<bool> Distributed { get; } = new("--distributed")
    {
        Description = "Share the entries among mpirun's processes. {rank} in FILE gives each its own file.",
    };

    protected ChoiceFlag<Layout> Layout { get; } = new("--layout", "The file's layout");

    protected FileFlag CheckpointFlag { get; } = new("--checkpoint", "Keep the state of the solve in this file.");

    protected string InputPath => Parsed.GetRequiredValue(_file);

    protected Shards Shards => Terminal.Shards ?? Shards.Whole;

    /// <summary>Refuses an output that cannot be written, or would replace an input, --out or another file.</summary>
    protected void CheckOwnOutput(string flag, string? output, params string?[] others)
    {
        if (Shards.IsFirst)
        {
            CheckOutput(output);
            RefuseReplacingInput(flag, output);
            Array.ForEach([OutPath, .. others], other => RefuseReplacing(other, flag, output));
        }
    }

    protected void CheckCheckpointFlags(params string?[] otherFiles)
    {
        (string? path, bool resumes) = (CheckpointFlag.Read(Parsed), Parsed.GetValue(_resume));
        CheckOwnOutput(CheckpointFlag.Name, path, otherFiles);
        if (path is null && (resumes || _interval.Read(Parsed) is not null))
        {
            throw new UsageException($"{(resumes ? _resume.Name : _interval.Name)} needs --checkpoint FILE.");
        }

        if (path is not null && Shards.IsFirst && !resumes)
        {
            CheckpointStore.CheckReplaceable(path);
        }
    }

    /// <summary>Where the first process keeps checkpoints, and the one that all processes go on from.</summary>
    protected (ICheckpointStore? Store, Checkpoint? Resumed) OpenCheckpoints(Func<CheckpointOwner> identify)
    {
        if (CheckpointFlag.Read(Parsed) is not { } path)
        {
            return default;
        }

        CheckpointOwner owner = identify();
        CheckpointStore? store = Shards.IsFirst ? new(path, owner, _interval.Read(Parsed), Terminal) : null;
        return (store, Parsed.GetValue(_resume) ? CheckpointFile.Share(store?.Load(), owner, Shards) : null);
    }

    protected Summary WithResumed(Summary summary, Checkpoint? resumed) =>
        CheckpointFlag.Read(Parsed) is null ? summary : summary.Add("resumed", resumed is not null);

    /// <summary>Reads the input, and makes this process's part of the problem of it.</summary>
    protected (T Problem, Labels Rows, Labels Columns, string Corner) Read<T>(
        bool symmetric, Func<MatrixData, string, T> build)
    {
        MatrixData data = ReadData(Layout.Read(Parsed), symmetric);
        ReleaseMemory();
        T problem = Solve(_ => build(data, InputStream.NameOf(InputPath)));
        data.Replace([], []);
        ReleaseMemory();
        return (problem, data.Rows, data.Columns, data.Corner);
    }

    /// <summary>Refuses an output that is one of the input's files.</summary>
    private void RefuseReplacingInput(string flag, string? output)
    {
        RefuseReplacing(InputPath, flag, output);
        for (int rank = 0; rank < Terminal.Shards?.Count; rank++)
        {
            RefuseReplacing(ShardedReader.PathOf(InputPath, rank), flag, output);
        }
    }

    /// <summary>A job is distributed for want of memory, so it gives back what reading took.</summary>
    private void ReleaseMemory()
    {
        if (Terminal.Shards is not null)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        }
    }

    private MatrixData ReadData(Layout layout, bool symmetric)
    {
        if (Terminal.Shards is { } shards)
        {
            RefuseReplacingInput("--out", OutPath);
            return new ShardedReader(shards, layout, symmetric, Terminal.Warn).Read(InputPath, path => Open(path));
        }

        if (ShardedReader.IsPattern(InputPath) && !File.Exists(InputPath))
        {
            throw new UsageException($"{ShardedReader.Placeholder} in a file's name needs --distributed.");
        }

        using LineReader lines = Open(InputPath);
        return MatrixReader.Read(lines, layout, symmetric);
    }
}
