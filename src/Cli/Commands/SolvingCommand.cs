using System.CommandLine;
using System.Diagnostics;

namespace NativeSdp.Cli;

/// <summary>
/// What the solving commands share: their flags, the checks before a solve, progress, interruption and the report.
/// </summary>
internal abstract class SolvingCommand : Command
{
    // TimeSpan holds no more; nobody waits that long.
    private const double MostSeconds = 1e11;
    private readonly NumberFlag _tolerance = new(
        "--tolerance", "The largest relative residual that counts as optimal (1e-6).", "between 0 and 1",
        x => x is > 0 and < 1);

    private readonly NumberFlag _timeLimit =
        new("--time-limit", "Stop after this many seconds.", "a positive number", x => x > 0) { HelpName = "SECONDS" };

    private readonly CountFlag _maxIterations = new("--max-iterations", "Stop after this many iterations.");
    private readonly CountFlag _threads = new("--threads", "The solver's threads (1).", SolverOptions.MostThreads);
    private readonly CountFlag _blasThreads =
        new("--blas-threads", "OpenBLAS's own threads, for very large matrices (1).", 64);
    private readonly Option<bool> _json = new("--json") { Description = "Print the result as one JSON object." };
    private readonly Option<bool> _quiet = new("--quiet") { Description = "Show no progress." };
    private readonly FileFlag _out, _report =
        new("--report", "Write a web page with the verdict and pictures.") { HelpName = "FILE.html" };

    private readonly ConvergenceLog _convergence = new();
    private readonly List<IEnumerable<Figure>> _figures = [];
    private readonly ProgressDisplay _progress;
    private readonly List<string> _inputs = [];
    private ParseResult? _parsed;

    protected SolvingCommand(string name, string description, string whatOutWrites, Terminal terminal)
        : base(name, description)
    {
        var log = new WarningLog(terminal.Error);
        (Terminal, _progress) = (terminal with { Error = log }, new(terminal));
        _out = new("--out", $"Write {whatOutWrites}.");
        AddAll(_out, _report, _tolerance, _maxIterations, _timeLimit, _threads, _blasThreads, _json, _quiet);
        SetAction(parsed =>
        {
            _parsed = parsed;
            CheckOutput(OutPath);
            if (_report.Read(parsed) is { } report)
            {
                CheckReport(report);
            }

            if (_blasThreads.Read(parsed) is { } count)
            {
                NativeBackend.BlasThreads = count;
            }

            Summary summary = Run();
            WriteReport(summary, log.Warnings);
            return summary.Print(terminal, parsed.GetValue(_json));
        });
    }

    protected Terminal Terminal { get; }

    protected ParseResult Parsed => _parsed!;

    protected string? OutPath => _out.Read(Parsed);

    /// <summary>The time in <see cref="Solve"/> so far.</summary>
    protected TimeSpan SolveTime { get; private set; }

    protected static Argument<string> InputArgument(string description) =>
        new("FILE") { Description = $"{description} It may be gzipped, or - for standard input." };

    protected static void CheckOutput(string? path)
    {
        if (path is not null)
        {
            AtomicFile.CheckWritable(path);
        }
    }

    protected static void RefuseReplacing(string? path, string flag, string? output)
    {
        if (output is not null && path is not (null or "" or InputStream.StandardInput)
            && AtomicFile.Target(output) == AtomicFile.Target(path))
        {
            throw new UsageException($"{flag} would replace '{path}'.");
        }
    }

    protected abstract Summary Run();

    protected void AddAll(params ReadOnlySpan<Option> options)
    {
        foreach (Option option in options)
        {
            Options.Add(option);
        }
    }

    /// <summary>A solver's own options, with the common ones set from the flags.</summary>
    protected T WithCommon<T>(T options)
        where T : SolverOptions => (T)((SolverOptions)options with
        {
            Tolerance = _tolerance.Read(Parsed) ?? options.Tolerance,
            MaxIterations = _maxIterations.Read(Parsed),
            TimeLimit = _timeLimit.Read(Parsed) is { } limit
                ? TimeSpan.FromSeconds(Math.Clamp(limit, 1e-6, MostSeconds))
                : null,
            Threads = _threads.Read(Parsed) ?? 1,
            Progress = Observer(_tolerance.Read(Parsed) ?? options.Tolerance),
        });

    /// <summary>Opens an input. Only a start may be replaced by the output.</summary>
    protected LineReader Open(string path, bool mayBeOverwritten = false)
    {
        if (path == InputStream.StandardInput && _inputs.Contains(path))
        {
            throw new UsageException("Only one input can come from standard input.");
        }

        _inputs.Add(path);
        if (!mayBeOverwritten)
        {
            RefuseReplacing(path, "--out", OutPath);
        }

        return new(path) { Warning = Terminal.Warn };
    }

    /// <summary>Times the set-up and the solve, which Ctrl+C cancels.</summary>
    protected T Solve<T>(Func<CancellationToken, T> solve) => Terminal.Interruptible(cancellation =>
    {
        long started = Stopwatch.GetTimestamp();
        T result = solve(cancellation);
        SolveTime += Stopwatch.GetElapsedTime(started);
        _progress.Clear();
        return result;
    });

    /// <summary>Adds pictures to the report. They are enumerated, and so drawn, only if there is one.</summary>
    protected void Illustrate(IEnumerable<Figure> figures) => _figures.Add(figures);

    protected void WriteOut(Action<TextOutput> write)
    {
        if (OutPath is { } path)
        {
            AtomicFile.Write(path, stream => TextOutput.To(stream, write));
        }
    }

    private IEnumerable<string> Words() =>
        Arguments.OfType<Argument<string>>().Select(Parsed.GetValue).OfType<string>();

    private void CheckReport(string report)
    {
        CheckOutput(report);

        // An argument may be a formula, and a flag may name a file that is still to be written.
        foreach (string? path in Options.OfType<FileFlag>().Except([_report]).Select(flag => flag.Read(Parsed))
            .Concat(Words().Where(File.Exists)))
        {
            RefuseReplacing(path, "--report", report);
        }
    }

    private IProgress<SolveProgress>? Observer(double tolerance)
    {
        (_convergence.Display, _convergence.Tolerance) = (Parsed.GetValue(_quiet) ? null : _progress, tolerance);
        return _report.Read(Parsed) is null ? _convergence.Display : _convergence;
    }

    private void WriteReport(Summary summary, List<string> warnings)
    {
        if (_report.Read(Parsed) is not { } path)
        {
            return;
        }

        IEnumerable<string> words = Words().Select(word => File.Exists(word) ? Path.GetFileName(word) : word);
        Figure[] convergence = summary.Report is { } report ? [_convergence.Draw(report)] : [];
        string page = ReportPage.Of(
            Markup.Shorten($"nsdp {Name} {string.Join(' ', words)}", 200), summary, warnings,
            convergence.Concat(_figures.SelectMany(figures => figures)));
        AtomicFile.Write(path, stream => TextOutput.To(stream, output => output.Write(page)));
    }
}
