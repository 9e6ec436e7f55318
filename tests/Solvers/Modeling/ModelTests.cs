using NativeSdp.Modeling;
using static NativeSdp.Modeling.Expression;

namespace NativeSdp.Tests;

public sealed class ModelTests
{
    private readonly Model _model = new();

    [Fact]
    public void ALargeMatrixVariableTakesARowOnlyForEachEquation()
    {
        const int Order = 200;
        (Expression x, Expression matrix) = (_model.Vector(Order), _model.Symmetric(Order));
        _model.Add(Block([1, x.T], [x, matrix]) >> 0);
        _model.Add(matrix >= 0);
        _model.Add(Diagonal(matrix) == x);
        _model.Minimize(Trace(new Random(0).Symmetric(Order) * matrix));
        LinearProblem problem = Formulation.Of(_model).Problem;
        Assert.Equal([Cone.Psd(Order + 1)], problem.Blocks.ToArray());
        Assert.Equal(Order + 1, problem.ConstraintCount);
    }

    [Fact]
    public void ALargeInequalityTakesARowOnlyForEachUnknown()
    {
        (Expression x, Expression t, Random random) = (_model.Vector(2), _model.Scalar(), new(0));
        _model.Add(random.Symmetric(100) + (x[0] * random.Symmetric(100)) + (x[1] * random.Symmetric(100)) << t);
        _model.Minimize(t);
        Assert.Equal(3, Formulation.Of(_model).Problem.ConstraintCount);
    }

    [Fact]
    public void ExpressionsEvaluateAsDenseAlgebraDoes() => Expect.ForSeeds(20, random =>
    {
        (int m, int n, Model model) = (random.Next(2, 5), random.Next(2, 5), new());
        (double[,] a, double[,] b, double[,] value) = (random.Matrix(n, m), random.Matrix(n, n), random.Matrix(m, n));
        Expression x = model.Matrix(m, n);
        model.Add(x == value);
        ModelSolution solution = model.Solve(new() { Tolerance = 1e-10 });
        double[,] expected = a.Times(value).Times(b).Transpose().Plus(-0.5, b);
        Expression built = (a * x * b).T - ((Expression)b / 2);
        Expect.Small(expected.DistanceTo(solution.Matrix(built)), 1e-7);
        Expect.Near(expected.Norm(), solution.Value(Norm(built)));
        Expect.Near(Dense.Dot(expected.Flat(), b.Flat()), solution.Value(Trace(built.T * b)));
        Expect.Near(expected[n - 1, 1], solution.Value(Block([x, 0], [0, built])[^1.., n..][1]));
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ParametersChangeWithoutAllocating(bool isDual)
    {
        // Above a floor F with a trace of at most t, the spare trace all goes to the cost's least eigenvector.
        Expression x = _model.Symmetric(2);
        Parameter floor = _model.SymmetricParameter(Identity(2)), cost = _model.Parameter(new double[2, 2]);
        Parameter budget = _model.Parameter(0);
        _model.Add(x >> floor);
        Constraint spent = _model.Add(Trace(x) <= budget);
        _model.Maximize(budget - Dot(cost, x));
        double shown = 0;
        using var solver = new ModelSolver(
            Formulation.Of(_model, isDual: isDual), new() { Progress = new Observer(step => shown = step.Objective) });
        var solution = new ModelSolution(solver);
        (double[,] costs, double[] values, double price) = (new double[,] { { 1, 3 }, { 3, 1 } }, new double[4], 0);
        void Solve(double trace)
        {
            solver.Set(floor, 2, 1, 1, 2);
            solver.Set(cost, costs);
            solver.Set(budget, trace);
            solver.Solve(solution, solution);
            solution.CopyTo(x, values);
            price = solution.Dual(spent);
        }

        Solve(5);
        Expect.Near(5 - 10 + 2, solution.Report.Objective);
        Expect.NoAllocation(solver.Workers, () => Solve(8));
        Expect.Near(8 - 10 + 8, solution.Report.Objective);
        Expect.Near(solution.Report.Objective, shown, 0.1);
        Expect.Near(-1, values[1], 1e-4);
        Expect.Near(2, price);
    }

    [Fact]
    public void AParameterMayWeighANormWhileItKeepsTheModelConvex()
    {
        (Expression x, Parameter weight) = (_model.Vector(2), _model.Parameter(0.5));
        _model.Minimize(Norm(x - new double[] { 3, 4 }) + (weight * Norm(x)));
        using var solver = new ModelSolver(_model);
        var solution = new ModelSolution(solver);
        Expect.Near(2.5, solver.Solve(solution).Objective);
        solver.Set(weight, 2);
        Expect.Near(5, solver.Solve(solution).Objective);
        solver.Set(weight, -1);
        Assert.Contains("not convex", Assert.Throws<InvalidOperationException>(() => solver.Solve(solution)).Message);
        Expect.Near(2.5, _model.Solve().Report.Objective);
    }

    [Fact]
    public void MistakesAreNamedWhereTheyAreMade()
    {
        (Expression x, Expression square, Parameter p) = (_model.Vector(2), _model.Matrix(2, 2), _model.Parameter(1));
        Refuses("not linear", () => _ = x.T * x);
        Refuses("Both factors hold parameters", () => _ = p * p);
        Refuses("2 x 1 matrix cannot be multiplied by a 2 x 2", () => _ = x * Identity(2));
        Refuses("2 x 1 and 1 x 2 differ", () => _ = x + x.T);
        Refuses("entries (1, 0) and (0, 1) differ", () => _ = square >> 0);
        Refuses("entries (1, 0) and (0, 1) differ", () => _ = square + (1.001 * square.T) >> 1e9);
        Refuses("must be square", () => _ = x >> 0);
        Refuses("small side", () => _ = Norm(x) >= 1);
        Refuses("small side", () => _ = 1 == Norm(x));
        Refuses("inside a norm", () => Norm(Norm(x) - 1));
        Refuses("not convex", () => _model.Maximize(Norm(x)));
        Refuses("new set-up", () => _ = p * x <= 1);
        Refuses("must be a scalar", () => _model.Minimize(x));
        Refuses("different models", () => _ = x + new Model().Vector(2));
        Refuses("another model", () => new Model().Add(x >= 0));
        Refuses("Entry (1, 0) of a constant is NaN", () => _ = x + new[] { 0, double.NaN });
        Refuses("Block (0, 1) is 1 x 1, and must be 2 x 1", () => Block([square, 1]));
        Refuses("symmetric", () => _model.SymmetricParameter(new double[,] { { 1, 2 }, { 3, 4 } }));
        Refuses("row is 2", () => _ = x[2]);
        Refuses("at most 100,000,000", () => _model.Symmetric(100_000));
        Assert.Throws<InvalidOperationException>(() => _model.Solve());
    }

    [Fact]
    public void ASolverKnowsOnlyTheModelAsItWas()
    {
        Expression x = _model.Scalar();
        _model.Add(x >= 1);
        using ModelSolver solver = new(_model), other = new(_model);
        var solution = new ModelSolution(solver);
        Assert.Throws<InvalidOperationException>(() => solution.Value(x));
        solver.Solve(solution);
        Refuses("another solver", () => other.Solve(solution));
        Refuses("newer", () => solution.Value(_model.Scalar()));
        Refuses("newer", () => solver.Set(_model.Parameter(1), 2));
        Refuses("not in the model", () => solution.Dual(_model.Add(x <= 2)));
        solver.Dispose();
        Assert.Throws<ObjectDisposedException>(() => solver.Solve(solution));
    }

    private static void Refuses(string cause, Action mistake) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(mistake).Message);
}
