using System.CommandLine;

namespace NativeSdp.Cli;

/// <summary>Parses the command line, and turns every expected failure into one message.</summary>
internal static class Program
{
    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new RootCommand("Semidefinite programs and low-rank matrix problems.")
        {
            new SolveCommand(terminal),
            new RelaxCommand(terminal),
            new NearestCommand(terminal),
            new CompleteCommand(terminal),
            new GramCommand(terminal),
            new SosCommand(terminal),
            new VerifyCommand(terminal),
            new InfoCommand(terminal),
        };
        ParseResult parsed =
            root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new() { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
            string unknown = Array.Find(
                arguments, word => word.StartsWith("--", StringComparison.Ordinal) && !IsKnown(parsed, word))!;
            string cause = unknown is null ? parsed.Errors[^1].Message.ReplaceLineEndings(" ").Replace("\t", "")
                : $"There is no option {unknown}.";
            return DistributedRun.LeavesUsageToTheFirst(arguments)
                ? 0
                : terminal.Refuse($"{cause} See 'nsdp {command}--help'.");
        }

        Shards shards = terminal.Shards ?? Shards.Whole;
        try
        {
            if (terminal.Shards is null && DistributedRun.IsAsked(parsed))
            {
                return DistributedRun.Run(parsed, terminal);
            }

            int code = parsed.Invoke(
                new() { Output = terminal.Out, Error = terminal.Error, EnableDefaultExceptionHandler = false });
            shards.Finish();
            return arguments.Length == 0 ? (int)ExitCode.BadInput : code;
        }
        catch (Exception error) when (error is InputException or UsageException or IOException
            or UnauthorizedAccessException
            or InsufficientMemoryException or DllNotFoundException or PlatformNotSupportedException)
        {
            return terminal.Refuse(shards.Fail(error.Message, (error as InputException)?.Line ?? 0));
        }
        catch (OutOfMemoryException)
        {
            return terminal.Refuse(shards.Fail("The problem does not fit in memory."));
        }
    }

    private static int Main(string[] arguments) => Run(arguments, Terminal.OfProcess());

    private static bool IsKnown(ParseResult parsed, string word) =>
        word is "--" or "--help" or "--version"
        || parsed.CommandResult.Command.Options.Any(option => option.Name == word.Split('=', ':')[0]);
}

/// <summary>What the process returns.</summary>
internal enum ExitCode
{
    Solved = 0,
    ProvenNo = 1,
    BadInput = 2,
    StoppedShort = 3,
}

/// <summary>Arguments that parse but do not make sense together.</summary>
internal sealed class UsageException(string message) : Exception(message);
