namespace NativeSdp;

/// <summary>Linear t + Square t² + Cube t³ + Fourth t⁴: a least-squares objective along a line of factors.</summary>
internal readonly record struct Quartic(double Linear, double Square, double Cube, double Fourth)
{
    public double At(double t) => t * (Linear + (t * (Square + (t * (Cube + (t * Fourth))))));

    /// <summary>A local minimum in (0, most], or 0 if the function does not fall at first.</summary>
    public double Minimize(double most)
    {
        if (!(Linear < 0))
        {
            return 0;
        }

        (double low, double high) = (0, 1);
        while (high < most && Slope(high) < 0)
        {
            (low, high) = (high, 2 * high);
        }

        while (low == 0 && high > 1e-30 && At(high / 2) >= 0)
        {
            high /= 2;
        }

        for (int step = 0; step < 50; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = Slope(middle) < 0 && At(middle) <= At(low) ? (middle, high) : (low, middle);
        }

        return low;
    }

    private double Slope(double t) => Linear + (t * ((2 * Square) + (t * ((3 * Cube) + (t * 4 * Fourth)))));
}
