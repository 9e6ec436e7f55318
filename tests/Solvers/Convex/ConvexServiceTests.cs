namespace NativeSdp.Tests;

[Collection(nameof(Alone))]
public sealed class ConvexServiceTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void WholeSolvesAllocateNothing(int threads)
    {
        var random = new Random(1);
        (double[,] given, double[,] u, double[,] v) =
            (random.Symmetric(30), random.Planted(30, 40), random.Planted(30, 40));
        ConvexSet[] sets =
        [
            ConvexSet.Box(-1, 2), ConvexSet.Ball(new double[30, 30], 6), ConvexSet.HalfSpace(ConvexTests.Form(u), 200),
                ConvexSet.Affine([[new(0, 0, 1)]], [1]),
            ConvexSet.Ellipsoid(new(QuadraticOperator.Kronecker(u, v), given, -9000)),
            ConvexSet.Ellipsoid(new(QuadraticOperator.Kronecker(u, u), given, -9000)),
            ConvexSet.Sublevel((x, gradient) => x.TryCopyTo(gradient) ? (Vectors.Dot(x, x) / 2) - 12 : 0),
        ];
        ConvexProblem[] problems = [new(new Quadratic(QuadraticOperator.Kronecker(u, v), given), sets),
            new(30, ConvexTests.Likelihood(u), sets)];
        foreach (ConvexProblem problem in problems)
        {
            using var solver = new ConvexSdpSolver(
                problem, new() { Threads = threads, MaxIterations = 15, Progress = new Observer(_ => { }) });
            (double[] x, double[] start) = (new double[900], Dense.Identity(30).Flat());
            Expect.NoAllocation(solver.Workers, () =>
            {
                solver.Solve(x);
                solver.Solve(start, x);
            });
        }
    }

    [Theory]
    [InlineData(0, false, "The objective threw: no")]
    [InlineData(0, true, "The objective gave a number that is not finite")]
    [InlineData(1, false, "Set 1 threw: no")]
    [InlineData(1, true, "Set 1 gave a number that is not finite")]
    public void AFailingFunctionIsNamedAndTheSolverCarriesOn(int culprit, bool givesNan, string message)
    {
        int callsLeft = 0;
        MatrixFunction Function(int own, double centre) => (x, gradient) =>
        {
            gradient[0] = x[0] - centre;
            return own != culprit || --callsLeft != 0 ? (gradient[0] * gradient[0] / 2) - 2 : givesNan
                ? double.NaN
                : throw new FormatException("no");
        };
        using var solver = new ConvexSdpSolver(
            new(1, Function(0, 5), ConvexSet.Box(0, 9), ConvexSet.Sublevel(Function(1, 0))), new() { Threads = 2 });
        (double[] first, double[] again) = ([0], [0]);
        solver.Solve(first);
        callsLeft = 4;
        Assert.StartsWith(message, Assert.Throws<CallbackException>(() => solver.Solve(again)).Message);
        Assert.Equal((SolveStatus.Optimal, first[0]), (solver.Solve(again).Status, again[0]));
        Expect.Near(2, first[0]);
    }
}
