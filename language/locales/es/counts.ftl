count-account =
    { $count ->
        [one] 1 cuenta
       *[other] { $count } cuentas
    }
count-api-token =
    { $count ->
        [one] 1 token de API
       *[other] { $count } tokens de API
    }
count-appointment =
    { $count ->
        [one] 1 cita
       *[other] { $count } citas
    }
count-background-job =
    { $count ->
        [one] 1 tarea en segundo plano
       *[other] { $count } tareas en segundo plano
    }
count-booking =
    { $count ->
        [one] 1 reserva
       *[other] { $count } reservas
    }
count-chosen-client =
    { $count ->
        [one] 1 cliente elegido
       *[other] { $count } clientes elegidos
    }
count-client =
    { $count ->
        [one] 1 cliente
       *[other] { $count } clientes
    }
count-consent =
    { $count ->
        [one] 1 consentimiento
       *[other] { $count } consentimientos
    }
count-day =
    { $count ->
        [one] 1 día
       *[other] { $count } días
    }
count-deal =
    { $count ->
        [one] 1 oportunidad
       *[other] { $count } oportunidades
    }
count-enquiry-record =
    { $count ->
        [one] 1 registro de consulta
       *[other] { $count } registros de consultas
    }
count-fault =
    { $count ->
        [one] 1 error
       *[other] { $count } errores
    }
count-follow-up =
    { $count ->
        [one] 1 seguimiento
       *[other] { $count } seguimientos
    }
count-hour =
    { $count ->
        [one] 1 hora
       *[other] { $count } horas
    }
count-job =
    { $count ->
        [one] 1 tarea
       *[other] { $count } tareas
    }
count-lead =
    { $count ->
        [one] 1 nuevo interesado
       *[other] { $count } nuevos interesados
    }
count-module =
    { $count ->
        [one] 1 módulo
       *[other] { $count } módulos
    }
count-new-client =
    { $count ->
        [one] 1 cliente nuevo
       *[other] { $count } clientes nuevos
    }
count-new-contact =
    { $count ->
        [one] 1 contacto nuevo
       *[other] { $count } contactos nuevos
    }
count-note =
    { $count ->
        [one] 1 nota
       *[other] { $count } notas
    }
count-other-record =
    { $count ->
        [one] 1 registro más
       *[other] { $count } registros más
    }
count-page =
    { $count ->
        [one] 1 página
       *[other] { $count } páginas
    }
count-payment-link =
    { $count ->
        [one] 1 enlace de pago
       *[other] { $count } enlaces de pago
    }
count-row =
    { $count ->
        [one] 1 fila
       *[other] { $count } filas
    }
count-thread =
    { $count ->
        [one] 1 conversación
       *[other] { $count } conversaciones
    }
count-unanswered-question =
    { $count ->
        [one] 1 pregunta sin responder
       *[other] { $count } preguntas sin responder
    }
count-unread-notice =
    { $count ->
        [one] 1 aviso sin leer
       *[other] { $count } avisos sin leer
    }
count-use =
    { $count ->
        [one] 1 uso
       *[other] { $count } usos
    }
count-user =
    { $count ->
        [one] 1 usuario
       *[other] { $count } usuarios
    }
count-value =
    { $count ->
        [one] 1 valor
       *[other] { $count } valores
    }
