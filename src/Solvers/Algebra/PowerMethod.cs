namespace NativeSdp;

/// <summary>A rough norm of a caller's operator, for use in set-up.</summary>
internal static class PowerMethod
{
    /// <summary>The largest eigenvalue of a semidefinite map, from below. The start is overwritten.</summary>
    public static double Norm(AlignedArray start, int steps, Action<AlignedArray, AlignedArray> apply)
    {
        var vector = new AlignedArray(start.Length);
        double norm = Vectors.Norm(start);
        for (int step = 0; step < steps && norm > 0; step++)
        {
            Vectors.Scale(1 / norm, start, vector);
            apply(vector, start);
            norm = Vectors.Norm(start);
        }

        return norm;
    }
}
