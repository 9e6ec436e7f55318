namespace NativeSdp.Tests;

/// <summary>Linear problems for tests.</summary>
internal static class Problems
{
    /// <summary>All four cones, all three relations and some bounds, strictly feasible on both sides.</summary>
    public static LinearProblem Mixed(Random random, bool bounds = true)
    {
        LinearProblem problem = Over(
            random, Cone.Psd(random.Next(1, 9)), Cone.Free(2), Cone.Nonnegative(4), Cone.SecondOrder(random.Next(1, 5)),
            Cone.Psd(3));
        if (bounds)
        {
            problem.SetBounds(0, -0.1, 1.5);
            problem.SetEntryBounds(4, 2, 0, double.NegativeInfinity, 0.05);
            problem.SetBounds(1, -0.5);
        }

        return problem;
    }

    /// <summary>The same over the cones that the low-rank method takes.</summary>
    public static LinearProblem Factorable(Random random) =>
        Over(random, Cone.Psd(random.Next(1, 9)), Cone.Nonnegative(4), Cone.Psd(3));

    /// <summary>The lightest even cut, whose row e'X e = 0 leaves no interior.</summary>
    public static LinearProblem Bisection(Random random, int nodes)
    {
        LinearProblem problem = new MaxCut(Graph(random, nodes, 6.0 / nodes, () => 1)).Problem;
        problem.Sense = ObjectiveSense.Minimize;
        problem.AddConstraint(
            [.. Enumerable.Range(0, problem.Layout.Dimension).Select(place => problem.Layout.EntryAt(place, 1))],
            Relation.Equal, 0);
        return problem;
    }

    /// <summary>Max-cut on a ring. For an odd length n its value is n (1 + cos(π / n)) / 2.</summary>
    public static MaxCut Ring(int nodes) =>
        new(new(nodes, [.. Enumerable.Range(0, nodes).Select(node => new Edge(node, (node + 1) % nodes, 1))]));

    /// <summary>The same problem with its rows scaled by 1e-4 to 1e4, shuffled, and some repeated.</summary>
    public static LinearProblem Disguise(LinearProblem problem, Random random)
    {
        var disguised = new LinearProblem(problem.Blocks) { Sense = problem.Sense };
        disguised.SetObjective(problem.Objective);
        int[] rows = [.. Enumerable.Range(0, problem.ConstraintCount)];
        rows = [.. rows, .. random.GetItems(rows, 1 + (rows.Length / 5))];
        random.Shuffle(rows);
        foreach (int row in rows)
        {
            double scale = Math.Pow(10, (8 * random.NextDouble()) - 4);
            disguised.AddConstraint(
                [.. problem.Constraint(row).ToArray().Select(e => e with { Value = scale * e.Value })],
                problem.Relations[row], scale * problem.RightSides[row]);
        }

        return disguised;
    }

    private static LinearProblem Over(Random random, params Cone[] blocks)
    {
        var problem = new LinearProblem(blocks) { Sense = (ObjectiveSense)random.Next(2) };
        Entry[] places =
            [.. Enumerable.Range(0, problem.Layout.Dimension).Select(place => problem.Layout.EntryAt(place, 1))];
        bool IsInCentre(Entry e) => e.Row == e.Column && blocks[e.Block].Kind switch
        {
            ConeKind.Free => false,
            ConeKind.SecondOrder => e.Row == 0,
            _ => true,
        };
        List<Entry> objective = [.. places.Where(IsInCentre)];
        for (int row = 0; row < 9; row++)
        {
            Entry[] entries =
                [.. places.Where(_ => random.Next(2) == 0).Select(e => e with { Value = random.Gaussian() })];
            (Relation relation, double y) = ((Relation)(row % 3), 0.1 + random.NextDouble());
            double side = relation == Relation.AtMost ? 1 : relation == Relation.AtLeast ? -1 : 0;
            problem.AddConstraint(entries, relation, entries.Where(IsInCentre).Sum(e => e.Value) + side);
            objective.AddRange(entries.Select(e => e with { Value = (side == 0 ? y : -side * y) * e.Value }));
        }

        problem.SetObjective([.. objective.Select(e => e with { Value = problem.Sign * e.Value })]);
        return problem;
    }

    public static WeightedGraph Graph(
        Random random, int nodes, double density, Func<double> weight, bool loops = false) => new(nodes,
    [
        .. from j in Enumerable.Range(0, nodes)
           from i in Enumerable.Range(0, loops ? j + 1 : j)
           where random.NextDouble() < density
           select new Edge(i, j, weight()),
    ]);

    public static LinearProblem Biq(int seed, int size)
    {
        var random = new Random(seed);
        return new BinaryQuadratic(Graph(random, size, 0.5, random.Gaussian, loops: true)).Problem;
    }

    public static double[] Numbers(this LinearSolution solution) =>
        [.. solution.Point.X.Span, .. solution.Y, .. solution.Point.S.Span, .. solution.Point.Z.Span];
}
