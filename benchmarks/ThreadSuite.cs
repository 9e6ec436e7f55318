namespace NativeSdp.Benchmarks;

/// <summary>The command's own time for set-up and solve on two threads, against one.</summary>
internal static class ThreadSuite
{
    public static void Run()
    {
        Table.Begin("Job", "One thread, seconds", "Speed-up with --threads 2", "With --blas-threads 2");
        foreach ((string name, string[] words) in Jobs().Where(job => Settings.Selects(job.Name)))
        {
            double Seconds(params string[] flags) =>
                Enumerable.Range(0, 3).Min(_ => Programs.Nsdp([.. words, .. flags])["seconds"]);
            double one = Seconds();
            Table.Row(name, one, one / Seconds("--threads", "2"), one / Seconds("--blas-threads", "2"));
        }
    }

    private static IEnumerable<(string Name, string[] Words)> Jobs()
    {
        string Sdplib(string name) => Settings.Shared($"data/sdplib/{name}.dat-s");
        yield return ("adm, n = 101", ["relax", "biq", new RelaxationFile("be100.1").Path]);
        yield return ("adm, n = 300", ["solve", Sdplib("theta6")]);
        yield return ("adm, n = 1,000", ["solve", Sdplib("maxG51"), "--method", "adm", "--max-iterations", "40"]);
        yield return ("interior-point, m = 861", ["solve", Sdplib("control8")]);
        yield return ("interior-point, n = 1,000", ["solve", Sdplib("maxG51"), "--method", "interior-point"]);
        yield return ("low-rank, n = 500", ["solve", Sdplib("mcp500-4")]);
        yield return ("low-rank, n = 2,000", ["solve", Sdplib("maxG32")]);
        yield return ("low-rank, n = 7,000", ["solve", Sdplib("maxG60")]);
        yield return ("low-rank, n = 10,000", ["relax", "maxcut", Settings.Shared("data/gset/G67.txt")]);
        yield return ("gram, n = 10,000", ["gram", Entries(symmetric: true, 600_000)]);
        yield return ("complete, n = 10,000", ["complete", Entries(symmetric: false, 1_200_000)]);
    }

    private static string Entries(bool symmetric, int count) =>
        PlantedMatrix.Write("entries.csv", new PlantedMatrix(10_000, 10, symmetric, 1).Sample(count));
}
