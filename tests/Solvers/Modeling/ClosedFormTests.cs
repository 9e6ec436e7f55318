using NativeSdp.Modeling;
using static NativeSdp.Modeling.Expression;

namespace NativeSdp.Tests;

/// <summary>Each model is solved in both formulations by two methods, and exported, against a known answer.</summary>
public sealed class ClosedFormTests
{
    private const double Close = 1e-4;
    private static readonly double[] s_spectrum = [-2, -1, 0.5, 3];
    private static readonly double[,] s_basis = new Random(1).Orthogonal(4);
    private static readonly double[,] s_matrix = Dense.Compose(s_basis, s_spectrum);
    private readonly Model _model = new();

    [Fact]
    public void TheLargestEigenvalueHasItsProjectorAsDual()
    {
        Expression t = _model.Scalar();
        Constraint above = _model.Add(t >> s_matrix);
        _model.Minimize(t + 10);
        Solves(13, solution => Matches(Dense.Compose(s_basis, [0, 0, 0, 1]), solution.DualMatrix(above)));
    }

    [Fact]
    public void TheSumOfTheTwoLargestEigenvalues()
    {
        Expression x = _model.Symmetric(4);
        Constraint below = _model.Add(x << 1);
        _model.Add(x >> 0);
        _model.Add(Trace(x) == 2);
        _model.Maximize(Trace(s_matrix * x));
        Solves(3.5, solution =>
        {
            Matches(Dense.Compose(s_basis, [0, 0, 1, 1]), solution.Matrix(x));
            Assert.True(solution.DualMatrix(below).IsPositive(1e-7));
        });
    }

    [Fact]
    public void TheNearestMatrixAboveAFloorClipsTheSpectrum()
    {
        Expression x = _model.Symmetric(4);
        _model.Add(2 * x >> 2);
        _model.Minimize(Norm(x - s_matrix));
        Solves(Math.Sqrt(9 + 4 + 0.25), solution => Matches(Dense.Compose(s_basis, [1, 1, 1, 3]), solution.Matrix(x)));
    }

    [Fact]
    public void ASchurComplementGivesTheInverse()
    {
        Expression x = _model.Symmetric(4);
        _model.Add(Block([x, Identity(4)], [Identity(4), Dense.Compose(s_basis, [1, 2, 4, 5])]) >> 0);
        _model.Minimize(Sum(Diagonal(x)));
        Solves(1.95, solution => Matches(Dense.Compose(s_basis, [1, 0.5, 0.25, 0.2]), solution.Matrix(x)));
    }

    [Fact]
    public void TheNuclearNormOfARectangle()
    {
        (Expression u, Expression v) = (_model.Symmetric(2), _model.Symmetric(3));
        Expression given = new double[,] { { 3, 0, 4 }, { 0, -2, 0 } };
        _model.Add(Block([u, given], [given.T, v]) >> 0);
        _model.Minimize((Trace(u) + Trace(v)) / 2);
        Solves(7, solution => Matches(new double[,] { { 5, 0 }, { 0, 2 } }, solution.Matrix(u)));
    }

    [Fact]
    public void ThePentagonHasThetaRootFive()
    {
        Expression x = _model.Symmetric(5);
        _model.Add(x >> 0);
        _model.Add(x >= 0);
        Constraint trace = _model.Add(Trace(x) == 1);
        Array.ForEach([0, 1, 2, 3, 4], node => _model.Add(x[node, (node + 1) % 5] == 0));
        _model.Maximize(Sum(x));
        Solves(Math.Sqrt(5), solution => Expect.Near(Math.Sqrt(5), solution.Dual(trace)));
    }

    [Fact]
    public void ALinearProgramHasItsShadowPrices()
    {
        Expression x = _model.Vector(2);
        Constraint signs = _model.Add(x >= 0);
        Constraint stock = _model.Add(new double[,] { { 1, 0 }, { 0, 2 }, { 3, 2 } } * x <= new double[] { 4, 12, 18 });
        _model.Maximize(Dot(new double[] { 3, 5 }, x) - 1);
        Solves(35, solution =>
        {
            Matches(new double[,] { { 2, 6 } }, solution.Matrix(x.T));
            Matches(new double[,] { { 0 }, { 1.5 }, { 1 } }, solution.DualMatrix(stock));
            Expect.Small(Dense.Norm(solution.DualVector(signs)), Close);
        });
    }

    [Fact]
    public void BoundsOnASymmetricEntryShareTheirDual()
    {
        Expression x = _model.Symmetric(2);
        _model.Add(3 * x >> -3);
        Constraint loose = _model.Add(x <= 7), tight = _model.Add(2 * x <= 1), floor = _model.Add(x[0, 0] >= 0.25);
        _model.Minimize(x[0, 0] - x[1, 1] - (4 * x[0, 1]));
        Solves(-2.25, solution =>
        {
            Matches(new double[,] { { 0, 1 }, { 1, 0.5 } }, solution.DualMatrix(tight));
            Matches(new double[2, 2], solution.DualMatrix(loose));
            Expect.Near(1, solution.Dual(floor));
        });
    }

    [Fact]
    public void TheShortestSolutionOfAnEquation()
    {
        Expression x = _model.Matrix(2, 3);
        _model.Vector(2);
        Constraint plane = _model.Add(x[0, 0] + (2 * x[1, 0]) + (2 * x[1..2, ..][2]) == 6);
        _model.Minimize(Norm(x) + Norm(new double[] { 3, 4 }));
        Solves(7, solution =>
        {
            Matches(new double[,] { { 2, 0, 0 }, { 4, 0, 4 } }, solution.Matrix(3 * x));
            Expect.Near(1 / 3.0, solution.Dual(plane));
        });
    }

    [Fact]
    public void TheSumOfDistancesToATriangleIsLeastAtItsCentre()
    {
        Expression x = _model.Vector(2);
        _model.Minimize(Sum(Enumerable.Range(0, 3)
            .Select(k => Norm(x - new[] { 1 + Math.Cos(k * Math.Tau / 3), Math.Sin(k * Math.Tau / 3) }))));
        Solves(3, solution => Matches(new double[,] { { 1, 0 }, { 0, 0 } }, solution.Matrix(DiagonalMatrix(x))));
    }

    [Fact]
    public void InfeasibleAndUnboundedKeepTheirNames()
    {
        Expression x = _model.Symmetric(2);
        Constraint cone = _model.Add(x >> 1);
        _model.Maximize(x[0, 0]);
        Assert.All(AllWays(), solution => Assert.Equal(SolveStatus.DualInfeasible, solution.Report.Status));
        Constraint small = _model.Add(Trace(x) <= 1);
        Assert.All(AllWays(), solution =>
        {
            Assert.Equal((SolveStatus.PrimalInfeasible, double.NaN), (solution.Report.Status, solution.Value(x[0, 0])));
            Assert.True(solution.Dual(small) > 0.1);
            Matches(new double[2, 2].Plus(solution.Dual(small), Dense.Identity(2)), solution.DualMatrix(cone));
        });
    }

    [Fact]
    public void AFalseStatementAboutConstantsIsInfeasible()
    {
        Expression x = _model.Scalar();
        _model.Add(x >= 0);
        _model.Add(x + 1 >= x);
        _model.Minimize(x);
        Solves(0, solution => Expect.Near(0, solution.Value(x)));
        _model.Add(x >= x + 1);
        Assert.All(AllWays(), solution => Assert.Equal(SolveStatus.PrimalInfeasible, solution.Report.Status));
    }

    private static void Matches(double[,] expected, double[,] actual) =>
        Expect.Small(expected.DistanceTo(actual), 10 * Close);

    private IEnumerable<ModelSolution> AllWays()
    {
        foreach (bool isDual in new[] { false, true })
        {
            foreach (LinearMethod method in new[] { LinearMethod.Adm, LinearMethod.InteriorPoint })
            {
                using var solver = new ModelSolver(
                    Formulation.Of(_model, method, isDual), new() { Method = method, Tolerance = 1e-8 });
                var solution = new ModelSolution(solver);
                solver.Solve(solution);
                yield return solution;
            }
        }
    }

    private void Solves(double optimum, Action<ModelSolution> check)
    {
        Assert.All(AllWays(), solution =>
        {
            Assert.Equal(SolveStatus.Optimal, solution.Report.Status);
            Expect.Near(optimum, solution.Report.Objective, 1e-6);
            check(solution);
        });
        using var file = new MemoryStream();
        (double sign, double offset) = _model.WriteSdpa(file);
        file.Position = 0;
        Expect.Near(optimum, (sign * LinearSdp.Solve(Sdpa.ReadProblem(file)).Report.Objective) + offset, Close);
    }
}
