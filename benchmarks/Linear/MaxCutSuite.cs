namespace NativeSdp.Benchmarks;

/// <summary>Whole processes of relax maxcut on the G-set graphs, with the bound and the rounding.</summary>
internal static class MaxCutSuite
{
    public static void Run()
    {
        Dictionary<string, double> bounds = Settings.Reference("gset", "sdp_bound");
        Dictionary<string, double> nodes = Settings.Reference("gset", "n");
        Table.Begin("Graph", "Nodes", "Gap", "Error", "Rank", "Seconds", "MB", "Cut below the best known, %",
            "LoRADS seconds", "Its error");
        foreach ((string name, double cut) in Settings.Reference("gset", "best_known_cut")
            .Where(file => Settings.Selects(file.Key)))
        {
            string path = Settings.Shared($"data/gset/{name}.txt"), problem = Programs.Scratch("maxcut.dat-s");
            Outcome ours = Timing.Fastest(() => Programs.Nsdp("relax", "maxcut", path), run => run.Seconds);
            using var lines = new Formats.LineReader(path);
            WeightedGraph graph = new Formats.GraphReader(lines).ReadGraph();
            Formats.Sdpa.WriteProblem(new MaxCut(graph).Problem, problem);
            PeerRun? peer = Settings.Lorads is null
                ? null
                : Timing.Fastest(() => SdpPeer.Lorads(problem, 120, "1e-5"), run => run.Seconds);

            double loss = 100 * (1 - (ours["rounded"] / cut));
            double error = Checks.RelativeError(ours["objective"], bounds[name]);

            // Without a published value, our own bound serves for the peer.
            double reference = double.IsNaN(bounds[name]) ? ours["bound"] : bounds[name];
            Table.Row(
                Checks.Mark(name, ours.Status == "optimal"), nodes[name], Table.Error(ours["gap"]),
                Checks.Mark(Table.Error(error), !(error > 1e-5)), ours["rank"], ours.Seconds,
                ours.Megabytes > 0 ? ours.Megabytes : null,
                Checks.Mark(loss, loss <= 3 || graph.Edges.Any(edge => edge.Weight < 0)), peer?.Seconds,
                Table.Error(Checks.RelativeError(peer?.Objective ?? double.NaN, reference)));
        }
    }
}
