using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;

namespace NativeSdp.Cli;

/// <summary>
/// Runs a command as one process of a job. Only the first prints, writes files and returns the exit code: mpirun ends
/// the job as soon as any process returns another code than 0.
/// </summary>
internal static class DistributedRun
{
    // The other processes may be on machines that do not have these files' folders.
    private static readonly string[] s_flagsOfTheFirst = ["--out", "--save", "--predict", "--report"];

    public static bool IsAsked(ParseResult parsed) =>
        parsed.CommandResult.Command is EntriesCommand command && parsed.Action == command.Action
        && parsed.GetValue(command.Distributed);

    /// <summary>Whether another of mpirun's processes will say what is wrong with the arguments.</summary>
    public static bool LeavesUsageToTheFirst(string[] arguments) =>
        arguments.Contains("--distributed")
        && Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_RANK") is not (null or "0");

    public static int Run(ParseResult parsed, Terminal terminal)
    {
        ICollectives collectives = terminal.JoinJob();
        var shards = new Shards(collectives);
        using PosixSignalRegistration? interrupt = terminal.Listen(PosixSignal.SIGINT, DeleteDraftsIfEnding),
            terminate = terminal.Listen(PosixSignal.SIGTERM, DeleteDraftsIfEnding);
        Terminal own = shards.IsFirst
            ? terminal with { Shards = shards }
            : terminal with { Shards = shards, Out = TextWriter.Null, Error = TextWriter.Null };
        int code;
        try
        {
            shards.RequireSame($"'{string.Join(' ', parsed.Tokens)}'", "their arguments");
            code = Program.Run(ArgumentsFor(shards, parsed), own);
        }
        catch (ShardException error)
        {
            code = own.Refuse(error.Message);
        }

        // After a crash this is not reached: leaving the job in good order would wait for the others for ever.
        collectives.Dispose();
        return shards.IsFirst ? code : 0;
    }

    private static string[] ArgumentsFor(Shards shards, ParseResult parsed)
    {
        var tokens = parsed.Tokens;
        bool IsLeftOut(int k) => !shards.IsFirst && k >= 0 && tokens[k].Type == TokenType.Option
            && s_flagsOfTheFirst.Contains(tokens[k].Value);
        return [.. tokens.Where((_, k) => !IsLeftOut(k) && !IsLeftOut(k - 1)).Select(token => token.Value)];
    }

    /// <summary>
    /// When one process dies, mpirun terminates the others, perhaps in the middle of a file. A solve's own handler is
    /// called before this one.
    /// </summary>
    private static void DeleteDraftsIfEnding(PosixSignalContext context)
    {
        if (!context.Cancel)
        {
            AtomicFile.DeleteDrafts();
        }
    }
}
