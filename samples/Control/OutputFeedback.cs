namespace NativeSdp.Samples;

/// <summary>
/// A gain K for u = K y that makes dx/dt = A x + B u, y = C x stable, with a Lyapunov matrix that proves it.
/// </summary>
internal sealed record OutputFeedback(double[,] Gain, double[,] Lyapunov)
{
    private const double Decay = 0.05;

    /// <summary>
    /// Minimises α, down to -Decay, with 2αP - (A + BKC)'P - P(A + BKC) ⪰ 0 and P ⪰ I. Any α below 0 proves stability.
    /// The problem is not convex, so null means only that none of the starts led to a gain.
    /// </summary>
    public static OutputFeedback? Find(double[,] a, double[,] b, double[,] c)
    {
        (int states, int inputs, int outputs) = (a.GetLength(0), b.GetLength(1), c.GetLength(0));
        int variables = 1 + (inputs * outputs) + (states * (states + 1) / 2);
        const int Alpha = 0;
        int K(int i, int j) => 1 + (i * outputs) + j;
        int P(int i, int j) => i < j ? P(j, i) : K(inputs, 0) + (i * (i + 1) / 2) + j;

        List<BilinearTerm> terms = [new(new(2, 0, 1), Alpha), new(new(2, 0, Decay))];
        foreach ((int i, int j) in Places(states, states))
        {
            // An entry includes its mirror image, so entry (i, j) of P (A + BKC) adds itself and its transpose.
            double twice = i == j ? 2 : 1;
            terms.Add(new(new(0, i, j, twice), Alpha, P(i, j)));
            for (int k = 0; k < states; k++)
            {
                terms.Add(new(new(0, i, j, -twice * a[k, j]), P(i, k)));
                foreach ((int u, int y) in Places(inputs, outputs))
                {
                    terms.Add(new(new(0, i, j, -twice * b[k, u] * c[y, j]), P(i, k), K(u, y)));
                }
            }

            terms.Add(new(new(1, i, j, twice / 2), P(i, j)));
            terms.AddRange(i == j ? [new(new(1, i, -1))] : []);
        }

        double[] objective = new double[variables];
        objective[Alpha] = 1;
        var problem = NonlinearProblem.Bilinear(objective, [Cone.Psd(states), Cone.Psd(states), Cone.Nonnegative(1)],
            [.. terms.Where(term => term.Entry.Value != 0)]);
        using var solver = new NonlinearSdpSolver(problem, new() { MaxIterations = 3000 });
        var solution = new NonlinearSolution(problem);
        var random = new Random(1);
        for (int attempt = 0; attempt < 20; attempt++)
        {
            double[] start = new double[variables];
            start[Alpha] = 1;
            Array.ForEach([.. Enumerable.Range(0, states)], i => start[P(i, i)] = 1);
            Array.ForEach([.. Places(inputs, outputs)],
                at => start[K(at.Row, at.Column)] = attempt * (random.NextDouble() - 0.5));
            SolveReport report = solver.Solve(start, solution);
            if (report.PrimalResidual < -report.Objective)
            {
                return new(Matrix(inputs, outputs, (i, j) => solution.X[K(i, j)]),
                    Matrix(states, states, (i, j) => solution.X[P(i, j)]));
            }
        }

        return null;
    }

    private static IEnumerable<(int Row, int Column)> Places(int rows, int columns) =>
        from row in Enumerable.Range(0, rows) from column in Enumerable.Range(0, columns) select (row, column);

    private static double[,] Matrix(int rows, int columns, Func<int, int, double> entry)
    {
        double[,] matrix = new double[rows, columns];
        Array.ForEach([.. Places(rows, columns)], at => matrix[at.Row, at.Column] = entry(at.Row, at.Column));
        return matrix;
    }
}
