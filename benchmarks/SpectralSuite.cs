namespace NativeSdp.Benchmarks;

/// <summary>What a threshold costs on a matrix that drifts as an iterate does.</summary>
internal static class SpectralSuite
{
    private const int Calls = 60;

    public static void Run()
    {
        Table.Begin("n", "Rank", "dsyevd (ms)", "Threshold (ms)", "Ratio");
        foreach ((int order, int rank) in new[] { (100, 10), (250, 5), (250, 25), (1000, 10), (1000, 100) })
        {
            (double full, double warm) = (Timing.Dsyevd(order), TimeWarm(order, rank));
            Table.Row(order, rank, 1e3 * full, 1e3 * warm, warm / full);
        }
    }

    private static double TimeWarm(int order, int rank)
    {
        using var workers = new Workers(1);
        var engine = new SpectralThreshold(order, workers);
        var random = new SeededRandom(1);
        double[] drift = new double[order * order];
        random.FillGaussian(drift);
        double total = 0, step = 1e-5 / order;
        for (int call = 0; call <= Calls; call++)
        {
            Vectors.Scale(call * step, drift, engine.Matrix.Data);
            for (int k = 0; k < order; k++)
            {
                engine.Matrix[k, k] += (k < rank ? 1 : -1) * (0.1 + ((double)k / order));
            }

            double seconds = Timing.Once(() => engine.TryApply(0, accuracy: call == 0 ? 0 : step * order));
            total += call == 0 ? 0 : seconds;
        }

        return total / Calls;
    }
}
