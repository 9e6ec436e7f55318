using System.CommandLine;

namespace NativeSdp.Cli;

/// <summary>A command that reads some entries of a matrix, which several processes can share.</summary>
internal abstract class EntriesCommand : SolvingCommand
{
    private readonly Argument<string> _file;

    protected EntriesCommand(string name, string description, string input, string whatOutWrites, Terminal terminal)
        : base(name, description, whatOutWrites, terminal)
    {
        Arguments.Add(_file = InputArgument(input));
        AddAll(Layout, Distributed);
    }

    public Option<bool> Distributed { get; } = new("--distributed")
    {
        Description = "Share the entries among mpirun's processes. {rank} in FILE gives each its own file.",
    };

    protected ChoiceFlag<Layout> Layout { get; } = new("--layout", "The file's layout");

    protected string InputPath => Parsed.GetRequiredValue(_file);

    protected Shards Shards => Terminal.Shards ?? Shards.Whole;

    /// <summary>Refuses an output that is one of the input's files.</summary>
    protected void RefuseReplacingInput(string flag, string? output)
    {
        RefuseReplacing(InputPath, flag, output);
        for (int rank = 0; rank < Terminal.Shards?.Count; rank++)
        {
            RefuseReplacing(ShardedReader.PathOf(InputPath, rank), flag, output);
        }
    }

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
