namespace NativeSdp.Tests;

public sealed class RelaxationTests
{
    [Theory]
    [InlineData("biq")]
    [InlineData("weak biq")]
    [InlineData("maxcut")]
    [InlineData("theta")]
    [InlineData("fap")]
    public void TheBoundHoldsAtAnyIterationAndRoundingFindsTheOptimumOfSmallProblems(string kind) =>
        Expect.ForSeeds(6, random =>
    {
        const int Nodes = 8;
        Func<double> weight = kind == "fap" ? () => random.Next(8) == 0 ? 1000 : random.NextDouble() : random.Gaussian;
        WeightedGraph graph =
            Problems.Graph(random, Nodes, 0.7, weight, loops: kind.EndsWith("biq", StringComparison.Ordinal));
        (Relaxation relaxation, Func<Edge, int[], double> term) = Build(kind, graph);
        double Value(int[] x) => graph.Edges.Sum(edge => term(edge, x)) + (kind == "theta" ? x.Sum() : 0);
        (int choices, double sign) = (kind == "fap" ? 3 : 2, relaxation.Problem.Sign);
        double least = Enumerable.Range(0, (int)Math.Pow(choices, Nodes))
            .Min(code =>
                sign * Value([.. Enumerable.Range(0, Nodes).Select(k => code / (int)Math.Pow(choices, k) % choices)]));
        foreach (int limit in new[] { 1, 4, 30, 100_000 })
        {
            (LinearSolution solution, SolveReport report) =
                LinearSdp.Solve(relaxation.Problem, new() { MaxIterations = limit });
            Assignment rounded = relaxation.Round(solution);
            Assert.True(sign * relaxation.Bound(solution) <= least);
            Expect.Near(Value(rounded.Values), rounded.Objective, 1e-12);
            if (limit > 30)
            {
                Expect.Near(report.Objective, relaxation.Bound(solution), 1e-3);
                Expect.Near(least, sign * rounded.Objective, 1e-12);
            }
        }
    });

    [Fact]
    public void ThePentagonHasItsKnownValues()
    {
        var pentagon = new WeightedGraph(5, [.. Enumerable.Range(0, 5).Select(k => new Edge(k, (k + 1) % 5, 1))]);
        Expect.Near(Math.Sqrt(5), LinearSdp.Solve(new StableSet(pentagon).Problem).Report.Objective);
        Expect.Near((25 + (5 * Math.Sqrt(5))) / 8, LinearSdp.Solve(new MaxCut(pentagon).Problem).Report.Objective);
    }

    private static (Relaxation, Func<Edge, int[], double>) Build(string kind, WeightedGraph graph) => kind switch
    {
        "maxcut" => (new MaxCut(graph), (e, x) => x[e.From] != x[e.To] ? e.Weight : 0),
        "theta" => (new StableSet(graph), (e, x) => -100 * x[e.From] * x[e.To]),
        "fap" => (new FrequencyAssignment(graph, 3), (e, x) => x[e.From] == x[e.To] ? e.Weight : 0),
        _ => (new BinaryQuadratic(graph, kind == "biq"),
            (e, x) => (e.From == e.To ? 1 : 2) * e.Weight * x[e.From] * x[e.To]),
    };
}
