using NativeSdp.Modeling;
using static NativeSdp.Modeling.Expression;

namespace NativeSdp.Tests;

/// <summary>The examples of docs/modeling.md, word for word.</summary>
public sealed class ModelingExampleTests
{
    [Fact]
    public void Lyapunov()
    {
        // A Lyapunov function for dx/dt = A x.
        Expression a = new double[,] { { -1, 2 }, { 0, -3 } };
        var model = new Model();
        Expression p = model.Symmetric(2);
        model.Add(p >> 0);
        model.Add(a.T * p + p * a << -1);
        model.Minimize(Trace(p));
        double[,] lyapunov = model.Solve().Matrix(p);      // [1/2 1/4; 1/4 1/3]

        Expect.Small(lyapunov.DistanceTo(new[,] { { 0.5, 0.25 }, { 0.25, 1 / 3.0 } }), 1e-4);
        using var files = new Scratch();
        string path = files["lyapunov.dat-s"];

        (double sign, double offset) = model.WriteSdpa(path);

        Expect.Near(5 / 6.0, (sign * Command.Run("solve", path, "--json")["objective"]) + offset);
    }

    [Fact]
    public void Parameters()
    {
        // The nearest point of the unit ball to a target that moves.
        var model = new Model();
        Expression x = model.Vector(2);
        Parameter target = model.Parameter(new double[2]);
        Constraint ball = model.Add(Norm(x) <= 1);
        model.Minimize(Norm(x - target));

        using var solver = new ModelSolver(model);
        var solution = new ModelSolution(solver);
        solver.Set(target, 3, 4);
        solver.Solve(solution);
        double[] nearest = solution.Vector(x);             // [0.6, 0.8]
        double price = solution.Dual(ball);                // 1

        solver.Set(target, 3, 5);
        solver.Solve(start: solution, destination: solution);

        Expect.Near(0.6, nearest[0], 1e-3);
        Expect.Near(0.8, nearest[1], 1e-3);
        Expect.Near(1, price);
        Expect.Near(Math.Sqrt(34) - 1, solution.Report.Objective);
    }
}
