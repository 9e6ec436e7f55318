namespace NativeSdp.Tests;

/// <summary>The optimality and Farkas conditions of a linear problem, computed from its entries.</summary>
internal static class Optimality
{
    public static double Inner(ReadOnlySpan<Entry> entries, BlockMatrix x) =>
        entries.ToArray().Sum(e => (e.Row == e.Column ? 1 : 2) * e.Value * x[e.Block, e.Row, e.Column]);

    public static void AssertInCones(BlockMatrix matrix, ReadOnlySpan<Cone> blocks, bool dual)
    {
        for (int block = 0; block < blocks.Length; block++)
        {
            double[,] x = matrix.Block(block, blocks[block]);
            double slack = 1e-12 * (1 + x.Norm());
            Assert.True(
                blocks[block].Kind switch
                {
                    ConeKind.Free => !dual || x.Norm() == 0,
                    ConeKind.SecondOrder => x[0, 0] + slack >= x.Norm() / Math.Sqrt(2),
                    _ => x.IsPositive(slack),
                },
                $"Block {block} is outside its cone.");
        }
    }

    public static void AssertOptimal(LinearProblem problem, LinearResult result, double tolerance = 1e-6)
    {
        (LinearSolution solution, SolveReport report) = result;
        Assert.Equal(SolveStatus.Optimal, report.Status);
        AssertInCones(solution.X, problem.Blocks, dual: false);
        double primal = Inner(problem.Objective, solution.X), dual = problem.Sign * DualObjective(problem, solution);
        double objectiveSize = Flatten(problem, problem.Objective).Norm();
        Expect.Near(primal, report.Objective, 1e-12);
        Expect.Small(
            Violation(problem, solution.X, 1) / (1 + Dense.Norm(problem.RightSides.ToArray())), 1.001 * tolerance);
        Expect.Small(DualViolation(problem, solution, 1) / (1 + objectiveSize), 1.001 * tolerance);
        Expect.Small((primal - dual) / (1 + Math.Abs(primal) + Math.Abs(dual)), 1.001 * tolerance);
    }

    public static void AssertInfeasible(LinearProblem problem, LinearResult result)
    {
        Assert.Equal(SolveStatus.PrimalInfeasible, result.Report.Status);
        Expect.Near(1, DualObjective(problem, result.Solution), 1e-9);
        Expect.Small(DualViolation(problem, result.Solution, 0), 1e-6);
    }

    public static void AssertUnbounded(LinearProblem problem, LinearResult result)
    {
        Assert.Equal(SolveStatus.DualInfeasible, result.Report.Status);
        AssertInCones(result.Solution.X, problem.Blocks, dual: false);
        Expect.Near(-1, problem.Sign * Inner(problem.Objective, result.Solution.X), 1e-9);
        Expect.Small(Violation(problem, result.Solution.X, 0), 1e-6);
    }

    private static double Norm(this Dictionary<(int, int, int), double> matrix) =>
        Math.Sqrt(matrix.Sum(pair => (pair.Key.Item2 == pair.Key.Item3 ? 1 : 2) * pair.Value * pair.Value));

    private static Dictionary<(int, int, int), double> Flatten(LinearProblem problem, ReadOnlySpan<Entry> entries)
    {
        Dictionary<(int, int, int),
            double> sums = Places(problem).ToDictionary(place => (place.Block, place.Row, place.Column), _ => 0.0);
        foreach (Entry e in entries)
        {
            sums[(e.Block, Math.Min(e.Row, e.Column), Math.Max(e.Row, e.Column))] += e.Value;
        }

        return sums;
    }

    /// <summary>Every entry of the upper triangles, with its bounds.</summary>
    private static IEnumerable<EntryBounds> Places(LinearProblem problem)
    {
        (Cone[] blocks, EntryBounds[] bounds) = (problem.Blocks.ToArray(), problem.Bounds.ToArray());
        return from block in Enumerable.Range(0, blocks.Length)
               from j in Enumerable.Range(0, blocks[block].Size)
               from i in blocks[block].Kind == ConeKind.Psd ? Enumerable.Range(0, j + 1) : [j]
               let last = bounds.LastOrDefault(
                   b => b.Block == block
                   && (b.Row == EntryBounds.All || (b.Row, b.Column) == (i, j) || (b.Row, b.Column) == (j, i)),
                   new(0, 0, 0, double.NegativeInfinity, double.PositiveInfinity))
               select last with { Block = block, Row = i, Column = j };
    }

    private static double Violation(LinearProblem problem, BlockMatrix x, double weight)
    {
        double squares = 0;
        for (int row = 0; row < problem.ConstraintCount; row++)
        {
            double excess = Inner(problem.Constraint(row), x) - (weight * problem.RightSides[row]);
            excess = problem.Relations[row] switch
            {
                Relation.AtMost => Math.Max(excess, 0),
                Relation.AtLeast => Math.Min(excess, 0),
                _ => excess
            };
            squares += excess * excess;
        }

        double Scaled(double bound) => double.IsFinite(bound) ? weight * bound : bound;
        return Math.Sqrt(squares + Places(problem).Sum(p =>
            Math.Pow(x[p.Block, p.Row, p.Column]
                - Math.Clamp(x[p.Block, p.Row, p.Column], Scaled(p.Lower), Scaled(p.Upper)), 2)));
    }

    /// <summary>As a minimiser has it.</summary>
    private static double DualObjective(LinearProblem problem, LinearSolution solution) =>
        (problem.Sign * Dense.Dot(problem.RightSides.ToArray(), solution.Y.ToArray())) + Places(problem).Sum(p =>
            solution.Z[p.Block, p.Row, p.Column] is not 0 and double z
                ? (p.Row == p.Column ? 1 : 2) * z * (z > 0 ? p.Lower : p.Upper) : 0);

    private static double DualViolation(LinearProblem problem, LinearSolution solution, double weight)
    {
        AssertInCones(solution.S, problem.Blocks, dual: true);
        List<Entry> terms =
            [.. problem.Objective.ToArray().Select(e => e with { Value = -weight * problem.Sign * e.Value })];
        for (int row = 0; row < problem.ConstraintCount; row++)
        {
            double y = problem.Sign * solution.Y[row];
            Assert.True(
                problem.Relations[row] switch { Relation.AtMost => y <= 0, Relation.AtLeast => y >= 0, _ => true });
            terms.AddRange(problem.Constraint(row).ToArray().Select(e => e with { Value = y * e.Value }));
        }

        terms.AddRange(Places(problem).Select(p =>
            new Entry(p.Block, p.Row, p.Column,
                solution.S[p.Block, p.Row, p.Column] + solution.Z[p.Block, p.Row, p.Column])));
        return Flatten(problem, [.. terms]).Norm();
    }
}
