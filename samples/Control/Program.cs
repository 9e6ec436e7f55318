namespace NativeSdp.Samples;

/// <summary>Runs the two control examples on small plants.</summary>
internal static class ControlProgram
{
    private static void Main()
    {
        // A spring whose stiffness varies between 1 and 3.
        double[][,] springs = [new double[,] { { 0, 1 }, { -1, -1.5 } }, new double[,] { { 0, 1 }, { -3, -1.5 } }];
        foreach (double lambda in new[] { -0.2, -1.4 })
        {
            Print($"A Lyapunov matrix for the rate {lambda}", RobustStability.FindLyapunovMatrix(springs, lambda));
        }

        // An inverted pendulum with a slow motor, whose torque is not measured.
        OutputFeedback? feedback = OutputFeedback.Find(
            a: new double[,] { { 0, 1, 0 }, { 4, 0, 1 }, { 0, 0, -5 } },
            b: new double[,] { { 0 }, { 0 }, { 5 } },
            c: new double[,] { { 1, 0, 0 }, { 0, 1, 0 } });
        Print("A gain that balances the pendulum", feedback?.Gain);
        Print("Its Lyapunov matrix", feedback?.Lyapunov);
    }

    private static void Print(string title, double[,]? matrix)
    {
        Console.WriteLine(matrix is null ? $"{title}: none" : $"{title}:");
        foreach (double[] row in matrix?.Cast<double>().Chunk(matrix.GetLength(1)) ?? [])
        {
            Console.WriteLine(string.Concat(row.Select(value => $"{value,12:F4}")));
        }
    }
}
