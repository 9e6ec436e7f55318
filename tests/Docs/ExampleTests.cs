using System.Text.RegularExpressions;

namespace NativeSdp.Tests;

/// <summary>The C# examples of the README and the docs, word for word.</summary>
public sealed class ExampleTests
{
    [Fact]
    public void EveryExampleInTheDocsRunsHere()
    {
        static string Squeeze(string text) => Regex.Replace(text, @"\s+", " ").Trim();
        string tests = Squeeze(string.Concat(Repository.Files("tests/Docs", "*.cs").Select(File.ReadAllText)));
        string[] pages = [Repository.File("README.md"), .. Repository.Files("docs", "*.md")];
        string[] examples =
        [
            .. from page in pages
               from match in Regex.Matches(File.ReadAllText(page), "(?s)```csharp(.*?)```")
               select match.Groups[1].Value,
        ];
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Contains(Squeeze(example), tests));
    }

    [Fact]
    public void Linear()
    {
        // The least eigenvalue of [2 1; 1 2]: minimise <C, X> over PSD matrices with trace 1.
        var problem = new LinearProblem(Cone.Psd(2));
        problem.SetObjective(new(0, 0, 0, 2), new(0, 0, 1, 1), new(0, 1, 1, 2));    // block, row, column, value
        problem.AddConstraint([new(0, 0, 0, 1), new(0, 1, 1, 1)], Relation.Equal, 1);

        LinearResult result = LinearSdp.Solve(problem);
        double least = result.Report.Objective;          // 1
        double corner = result.Solution.X[0, 0, 1];      // -0.5

        Expect.Near(1, least);
        Expect.Near(-0.5, corner);
        CancellationToken cancellationToken = default;

        using var solver = new LinearSdpSolver(problem, new() { TimeLimit = TimeSpan.FromSeconds(30) });
        var solution = new LinearSolution(problem);
        solver.Solve(solution, cancellationToken);

        solver.SetRightSides([2]);
        SolveReport report = solver.Solve(start: solution, destination: solution, cancellationToken);

        Expect.Near(2, report.Objective);
    }

    [Fact]
    public void Gram()
    {
        // Three points at distances 3, 4 and 5.
        var triangle = GramProblem.FromDistances(3, [new(0, 1, 3), new(0, 2, 4), new(1, 2, 5)]);
        GramFactor points = GramCompletion.Solve(triangle).Factor;      // points.Rank is 2

        // In a service: new values at the same places, from the last answer.
        using var solver = new GramSolver(triangle);
        var factor = new GramFactor(triangle.Order, solver.MaxRank);
        solver.Solve(factor);
        solver.SetValues([3, 4, 5.1]);
        solver.Solve(start: factor, destination: factor);

        Assert.Equal(2, points.Rank);
        Expect.Near(5.1, factor.Distance(1, 2));
    }

    [Fact]
    public void Squares()
    {
        Polynomial quartic = Polynomial.Parse("x^4 - 4x^2 + y^4 - y^2");
        SosCertificate proof = SumOfSquares.Solve(quartic, new() { FindsLowerBound = true }).Certificate!;
        Rational bound = proof.LowerBound;      // -17/4, and proof.IsExact

        // In a service: numerical squares for many polynomials over one basis, with no allocation.
        using var solver = new SumOfSquaresSolver(Polynomial.Parse("x^4 + 1"));
        double[] coefficients = solver.CoefficientsOf(Polynomial.Parse("(x^2 - x + 3)^2"));
        var roots = new GramFactor(solver.Basis.Count, solver.MaxRank);
        solver.Solve(coefficients, roots);      // each column is a polynomial over solver.Basis

        Assert.Equal((new(-17, 4), true, 1), (bound, proof.IsExact, roots.Rank));
        Expect.Near(9, roots[0, 0]);
    }

    [Fact]
    public void Completion()
    {
        // The multiplication table, without 2 x 3.
        MatrixEntry[] known = [.. from i in Enumerable.Range(0, 9)
                                  from j in Enumerable.Range(0, 9)
                                  where (i, j) != (1, 2)
                                  select new MatrixEntry(i, j, (i + 1) * (j + 1))];
        var table = CompletionProblem.FromEntries(9, 9, known);
        double product = MatrixCompletion.Solve(table).Model.Predict(1, 2);      // 6

        // In a service: a path of lambdas, each from the last model.
        using var solver = new CompletionSolver(table);
        var model = new CompletionModel(9, 9, solver.MaxRank);
        for (double lambda = solver.LargestLambda() / 2; lambda > 1; lambda /= 2)
        {
            solver.SetLambda(lambda);
            solver.Solve(start: model, destination: model);
        }

        Expect.Near(6, product);
        Expect.Near(6, model.Predict(1, 2), 0.01);
    }

    [Fact]
    public void Nearest()
    {
        double[,] estimate = { { 1, 0.9, 0.7 }, { 0.9, 1, -0.4 }, { 0.7, -0.4, 1 } };
        double[,] repaired = NearestCorrelation.Solve(estimate).Matrix;

        // In a service: matrices row after row, with no allocation.
        using var solver = new NearestCorrelationSolver(order: 3, new() { MinEigenvalue = 1e-8 });
        double[] matrix = [1, 0.9, 0.7, 0.9, 1, -0.4, 0.7, -0.4, 1], result = new double[9];
        solver.Solve(matrix, result);
        matrix[1] = matrix[3] = 0.91;
        SolveReport report = solver.SolveFromLast(matrix, result);

        Assert.True(repaired.IsPositive(1e-12) && !estimate.IsPositive(0));
        Assert.True(report is { Status: SolveStatus.Optimal, WarmStarted: true });
    }

    [Fact]
    public void Convex()
    {
        // The nearest semidefinite matrix to this one, with a trace of 2 and within the unit ball about the identity.
        double[,] given = { { 3, 2 }, { 2, -1 } };
        var nearest = ConvexProblem.NearestCovariance(
            given,
            ConvexSet.Affine([[new(0, 0, 1), new(1, 1, 1)]], [2]),
            ConvexSet.Ball(new double[,] { { 1, 0 }, { 0, 1 } }, 1));
        double[,] x = ConvexSdp.Solve(nearest).Matrix;      // [1.5 0.5; 0.5 0.5]

        // Your own objective returns its value, and writes its gradient.
        var custom = new ConvexProblem(1, (point, gradient) =>
        {
            gradient[0] = Math.Exp(point[0]) - 2;
            return Math.Exp(point[0]) - (2 * point[0]);
        });
        using var solver = new ConvexSdpSolver(custom);
        double[] result = new double[1];
        solver.Solve(result);                          // log 2

        Expect.Near(1.5, x[0, 0]);
        Expect.Near(0.5, x[0, 1]);
        Expect.Near(Math.Log(2), result[0]);
    }

    [Fact]
    public void Nonlinear()
    {
        // Minimise x + y with [x y, 1; 1, y] ⪰ 0, which is x y² ≥ 1.
        var problem = NonlinearProblem.Bilinear(objective: [1, 1], [Cone.Psd(2)],
            [new(new(0, 0, 0, 1), First: 0, Second: 1), new(new(0, 0, 1, 1)), new(new(0, 1, 1, 1), First: 1)]);
        IReadOnlyList<string> faults = problem.CheckDerivatives([1, 1]);    // none

        NonlinearResult result = NonlinearSdp.Solve(problem, start: [2, 2]);
        double y = result.Solution.X[1];                                    // the cube root of 2

        Assert.Empty(faults);
        Expect.Near(Math.Cbrt(2), y);
    }
}
