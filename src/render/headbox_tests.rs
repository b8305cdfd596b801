//! One atlas for several views.
