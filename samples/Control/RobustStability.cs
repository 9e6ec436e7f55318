namespace NativeSdp.Samples;

/// <summary>Example 1.2 of Sun, "On Methods for Solving Nonlinear Semidefinite Optimization Problems".</summary>
internal static class RobustStability
{
    /// <summary>
    /// A matrix P ⪰ I with λP - A'P - PA ⪰ 0 for each A, or null if there is none. With λ below 0 it proves that
    /// dx/dt = A(t) x decays however A(t) moves among the mixtures of the matrices.
    /// </summary>
    public static double[,]? FindLyapunovMatrix(IReadOnlyList<double[,]> vertices, double lambda)
    {
        // Block 0 is P - I, and block v + 1 is the left side for vertex v.
        int order = vertices[0].GetLength(0);
        var problem = new LinearProblem([.. Enumerable.Repeat(Cone.Psd(order), vertices.Count + 1)]);
        problem.SetObjective([.. Enumerable.Range(0, order).Select(i => new Entry(0, i, 1))]);
        static Entry At(int block, int i, int j, double value) => new(block, i, j, i == j ? value : value / 2);
        foreach ((int vertex, double[,] a) in vertices.Index())
        {
            for (int i = 0; i < order; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    List<Entry> entries = [At(vertex + 1, i, j, 1), At(0, i, j, -lambda)];
                    for (int k = 0; k < order; k++)
                    {
                        entries.AddRange(At(0, k, j, a[k, i]), At(0, i, k, a[k, j]));
                    }

                    problem.AddConstraint([.. entries], Relation.Equal, (i == j ? lambda : 0) - a[i, j] - a[j, i]);
                }
            }
        }

        LinearResult result = LinearSdp.Solve(problem);
        double[,] lyapunov = new double[order, order];
        for (int k = 0; k < lyapunov.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, order);
            lyapunov[i, j] = result.Solution.X[0, i, j] + (i == j ? 1 : 0);
        }

        return result.Report.Status switch
        {
            SolveStatus.Optimal => lyapunov,
            SolveStatus.PrimalInfeasible => null,
            SolveStatus status => throw new InvalidOperationException($"The solve ended as {status}."),
        };
    }
}
