namespace NativeSdp.Benchmarks;

/// <summary>
/// nsdp complete on 1, 2 and 4 processes of this machine, at rank 10 from 120 n entries. Times include the set-up, and
/// not the files.
/// </summary>
internal static class DistributedSuite
{
    // Shared memory, and loopback for mpirun's own messages. More processes than cores must yield while they wait.
    private const string Launch = """
        export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 HWLOC_COMPONENTS=-gl
        export OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1 OMPI_MCA_btl=^tcp,ofi,uct,openib
        export OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_mpi_yield_when_idle=1
        exec mpirun --host localhost --oversubscribe --bind-to none -n "$@"
        """;

    // Runs a command, and leaves its peak memory in KiB in a file.
    private const string Watch = """
        import os, resource, subprocess, sys
        code = subprocess.call(sys.argv[1:])
        with open("peak-" + os.environ["OMPI_COMM_WORLD_RANK"], "w") as file:
            print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=file)
        sys.exit(code)
        """;

    public static void Run()
    {
        if (Programs.Run(Path.Combine(Settings.Root, "build", "mpi"), []).ExitCode != 0)
        {
            throw new MissingDataException("it needs Open MPI.");
        }

        Array.ForEach([.. ((int[])[10_000, 100_000]).Where(order => Settings.Selects($"{order}"))], Scale);
    }

    private static void Scale(int order)
    {
        var planted = new PlantedMatrix(order, 10, symmetric: false, seed: 1);
        (string input, MatrixEntry[] unseen) =
            (PlantedMatrix.Write("given.csv", planted.Sample(120 * order)), planted.Sample(100_000));
        PlantedMatrix.Write("unseen.csv", unseen);
        Measured[] runs = Array.ConvertAll([1, 2, 4], size => Measure(size, input, unseen));

        // Of peak = fixed + entries / processes, the first two runs give the fixed part, and the third tests the law.
        double fixedPart = (2 * runs[1].Megabytes) - runs[0].Megabytes;
        Table.Note(
            $"{120 * order:N0} entries of a {order:N0} x {order:N0} matrix. The fixed part is {fixedPart:N0} MB.");
        Table.Begin("processes", "status", "error on unseen entries", "seconds", "speed-up", "largest peak MB",
            "less the fixed part", "times the processes");
        foreach ((int size, Outcome outcome, double error, double megabytes) in runs)
        {
            double seconds = size <= Environment.ProcessorCount ? outcome["seconds"] : double.NaN;
            Table.Row(size, outcome.Status, Checks.AtMost(error, 1e-4), seconds, runs[0].Outcome["seconds"] / seconds,
                megabytes, megabytes - fixedPart, (megabytes - fixedPart) * size);
        }
    }

    private static Measured Measure(int size, string input, MatrixEntry[] unseen)
    {
        Outcome outcome = Programs.Run("bash",
        [
            "-c", Launch, "-", $"{size}", "/usr/bin/python3", "-c", Watch,
            Path.Combine(Settings.Root, "artifacts", "nsdp", "nsdp"), "complete", input, "--distributed",
            "--predict", "unseen.csv", "--out", "predicted.csv", "--json", "--quiet",
        ]);
        static double LastNumber(string line) => double.Parse(line.Split(',')[^1], null);
        double[] predicted = [.. File.ReadLines(Programs.Scratch("predicted.csv")).Skip(1).Select(LastNumber)];
        double kibibytes =
            Enumerable.Range(0, size).Max(rank => LastNumber(File.ReadLines(Programs.Scratch($"peak-{rank}")).Last()));
        return new(size, outcome, PlantedMatrix.Error(unseen, (_, k) => predicted[k]), kibibytes * 1024 / 1e6);
    }

    private sealed record Measured(int Size, Outcome Outcome, double Error, double Megabytes);
}
